// Guards HDF5 against a damaged global heap.
#pragma once

#include "io/files/hdf5/object.hpp"

namespace pathmill::h5 {

// Texts of variable length lie in a heap that has no checksum, and damage to it makes HDF5 loop for ever or
// read out of bounds. Whether HDF5 may read this attribute of one such text. Call it under a Lock.
bool is_heap_sound(const Object& owner, const Handle& attribute);

}  // namespace pathmill::h5
