// Builds the hierarchy's elimination tree from a vertex order.
#pragma once

#include <span>

#include "kernels/roads/hierarchy/hierarchy.hpp"
#include "kernels/roads/hierarchy/order/simple_graph.hpp"

namespace pathmill {

// A hierarchy with its ranks, its tree and its waves, but no links yet. The ranks are a postorder of the
// tree that eliminating `order` gives, which adds the same links and keeps every subtree together in memory.
Hierarchy elimination_tree(const SimpleGraph& graph, std::span<const VertexId> order);

// Sets the waves of a hierarchy from its parents.
void schedule_waves(Hierarchy& hierarchy);

}  // namespace pathmill
