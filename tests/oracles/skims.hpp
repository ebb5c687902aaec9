#pragma once

#include <optional>

#include "tests/oracles/fronts.hpp"

namespace pathmill::oracle {

// The totals of the best route from `source` to each vertex, by relaxing all edges until nothing changes.
// From no_id there is no route at all.
std::vector<std::optional<CostAndTime>> best_totals(const RouteCase& route_case, VertexId source,
                                                    bool is_cost_first);

}  // namespace pathmill::oracle
