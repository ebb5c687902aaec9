// The matrix kernel `dijkstra`: one search for each origin, which ends when the last destination is settled.
// It needs no preparation, so it suits a few origins, and graphs without a hierarchy. It borrows all its
// arguments.
#pragma once

#include <memory>

#include "kernels/base/edge_weights.hpp"
#include "kernels/base/topology.hpp"
#include "kernels/roads/matrix/matrix_rows.hpp"

namespace pathmill {

// The best routes on the base weights, in ticks.
std::unique_ptr<RowSearch> make_dijkstra_rows(const Topology& topology, const EdgeWeights& weights,
                                              Objective objective, std::span<const VertexId> destinations,
                                              const SummedColumns& summed);

}  // namespace pathmill
