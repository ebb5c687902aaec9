// Turns the points or lines of a GIS layer or a GeoDataFrame into what the readers of tables understand.
#pragma once

#include <string>
#include <vector>

#include "io/tables/memory_table.hpp"
#include "kernels/roads/geometry/polylines.hpp"

namespace pathmill {

// The columns that a table of lines gains, unless it names its ends itself.
inline constexpr std::string_view line_end_keys = "sourcelon sourcelat targetlon targetlat";

// Whether --ignore names `geometry`.
bool ignores_places(const std::vector<std::string>& ignored);

// Call this after the columns have been added and the ignored ones left out. Points give the columns `lon`
// and `lat`; if the table has those, they must agree. Lines stay the table's `lines`.
void add_columns_of_places(MemoryTable& table);

}  // namespace pathmill
