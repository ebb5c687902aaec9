// Stores a generated batch of queries.
#pragma once

#include <string>

#include "io/networks/named_network.hpp"
#include "kernels/model/query.hpp"

namespace pathmill {

// Writes the columns that `table` has: as CSV if the name ends in .csv, else as HDF5. The file appears
// whole or not at all.
void write_queries(const std::string& path, const QueryTable& table, const NamedNetwork& named);

}  // namespace pathmill
