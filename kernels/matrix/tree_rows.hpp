// The matrix kernels `dijkstra` and `timed-dijkstra`: one search for each origin, which ends when the last
// destination is settled. They need no preparation, so they suit a few origins, graphs without a hierarchy,
// and profiles. The searches borrow all their arguments.
#pragma once

#include <memory>

#include "kernels/graph/edge_weights.hpp"
#include "kernels/matrix/matrix_rows.hpp"
#include "kernels/timed/timed_graph.hpp"

namespace pathmill {

// The best routes on the base weights, in ticks.
std::unique_ptr<RowSearch> make_dijkstra_rows(const Topology& topology, const EdgeWeights& weights,
                                              Objective objective, std::span<const VertexId> destinations,
                                              const SummedColumns& summed);

// The earliest arrivals, in the network's units. The time runs from `depart`, and so includes every wait.
std::unique_ptr<RowSearch> make_timed_rows(const timed::TimedGraph& graph, Instant depart,
                                           std::span<const VertexId> destinations,
                                           const SummedColumns& summed);

}  // namespace pathmill
