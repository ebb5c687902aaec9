// The report's map.
#pragma once

#include "io/networks/named_network.hpp"
#include "reports/html/html.hpp"

namespace pathmill::report {

// The routes over the network around them, as inline SVG. Empty if none of their vertices has coordinates.
std::string route_map(const std::vector<Path>& routes, const NamedNetwork& named, const ShownUnit& cost_unit,
                      const ShownUnit& time_unit);

}  // namespace pathmill::report
