// Finds and opens the tables in an HDF5 file.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/files/hdf5/object.hpp"
#include "io/tables/table_hints.hpp"

namespace pathmill {

// The table at `path`, in any form that h5py, pandas or R writes.
std::unique_ptr<Table> open_hdf5_table(const h5::Object& file, const std::string& path,
                                       const TableHints& hints);

// The path of the first of `names` that the root holds, in any case.
std::optional<std::string> find_hdf5_table(const h5::Object& file, std::string_view names);

// The path of the file's only table, which may be its root. Otherwise it refuses the file as lacking
// `wanted`.
std::string only_hdf5_table(const h5::Object& file, std::string_view wanted);

}  // namespace pathmill
