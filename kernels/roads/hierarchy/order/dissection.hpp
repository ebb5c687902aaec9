// Returns an order in which eliminating the vertices adds few edges. Nothing if the graph has no small
// separators.
//
// A separator goes last, after the components that it leaves, which are ordered in the same way. The order is
// the same for any number of threads, which concurrent calls of METIS do not give.
//
// Source: George, "Nested Dissection of a Regular Finite Element Mesh".
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "kernels/roads/hierarchy/order/simple_graph.hpp"

namespace pathmill {

struct VertexOrder {
  std::vector<VertexId> vertices;
  // For each place, whether it belongs to the same separator as the one before. Those may go in any order.
  std::vector<std::uint8_t> continues_separator;
};

std::optional<VertexOrder> dissection_order(const SimpleGraph& graph);

}  // namespace pathmill
