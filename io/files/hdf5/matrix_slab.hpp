// Selects rows of a two-dimensional HDF5 dataset, for reading or writing.
#pragma once

#include <hdf5.h>

#include <array>

#include "io/files/hdf5/object.hpp"

namespace pathmill {

// The same rectangle of a layer in the file and in memory. Needs an h5::Lock.
struct MatrixSlab {
  MatrixSlab(const h5::Object& layer, hsize_t first_row, hsize_t row_count, hsize_t column_count,
             hsize_t first_column = 0)
      : file(layer.own(H5Dget_space(layer.id()), "use")) {
    const std::array<hsize_t, 2> start{first_row, first_column};
    const std::array<hsize_t, 2> size{row_count, column_count};
    memory = layer.own(H5Screate_simple(2, size.data(), nullptr), "use");
    layer.check(H5Sselect_hyperslab(file.id(), H5S_SELECT_SET, start.data(), nullptr, size.data(), nullptr),
                "use");
  }

  h5::Handle file;
  h5::Handle memory;
};

}  // namespace pathmill
