// Shrinks the graph before nested dissection.
#pragma once

#include <vector>

#include "kernels/roads/hierarchy/order/simple_graph.hpp"

namespace pathmill {

// Eliminates nodes of degree three or less, appends their vertices to `order`, and returns what remains.
// Their neighbours become adjacent, yet no separator grows: one of them can always stand in for the node.
// That removes most of a road network. Each round takes an independent set, so chains become shallow trees.
// Once half are gone, nodes of degree four and five go too. On roads that hardly costs a link, but on a grid,
// which never gets so far, it would.
SimpleGraph peel(SimpleGraph graph, std::vector<VertexId>& order);

}  // namespace pathmill
