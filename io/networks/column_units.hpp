// Holds the unit in a name such as `length (km)` against that of the edges' column which the name finds.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/networks/named_network.hpp"

namespace pathmill {

// The unit of the edges' column that `name` finds. Empty if the network does not say.
std::string_view unit_of_edge_column(const NamedNetwork& named, std::string_view name);

// What turns a number in the name's unit into the column's. 1 if the name has none, nothing if it is unknown.
std::optional<double> factor_to_column(const NamedNetwork& named, std::string_view name);

}  // namespace pathmill
