// HDF5 reads cells that nobody wrote as a fill value, without a word. This finds them.
#pragma once

#include "io/files/hdf5/object.hpp"

namespace pathmill {

// Throws InputError if a dataset has lost a virtual source or a part of an external file, or has chunks that
// were never written and no fill value of its writer's choice.
void refuse_missing_cells(const h5::Object& dataset);

}  // namespace pathmill
