#pragma once

#include <optional>
#include <vector>

#include "kernels/order/simple_graph.hpp"

namespace pathmill {

// An order in which eliminating the vertices adds few edges: a separator goes last, after the parts that it
// leaves, which are ordered in the same way. Nothing if the graph has no small separators.
// The order is the same for any number of threads, which concurrent calls of METIS do not give.
std::optional<std::vector<VertexId>> dissection_order(const SimpleGraph& graph);

}  // namespace pathmill
