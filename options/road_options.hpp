// The options for reading a network of roads: weights, traffic, turns and units.
#pragma once

#include <vector>

#include "io/networks/import/import_options.hpp"
#include "options/arguments.hpp"

namespace pathmill {

std::vector<Option> road_import_options();
void read_road_options(const Arguments& arguments, ImportOptions& options);

}  // namespace pathmill
