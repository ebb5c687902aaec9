// Returns the best route between two ends, with no preparation.
//
// It searches from both ends until the two radii add up to the best meeting. On social or random graphs,
// which have no hierarchy, it sees about the root of what a one-way search sees.
//
// Source: Pohl, "Bi-directional Search".
#pragma once

#include "kernels/base/dijkstra.hpp"
#include "kernels/base/route_finder.hpp"

namespace pathmill {

class TwoWayDijkstra final : public RouteFinder {
 public:
  TwoWayDijkstra(const Topology& topology, const EdgeWeights& weights, Objective objective)
      : topology_(topology),
        objective_(objective),
        forward_(topology, weights),
        backward_(topology, weights) {}

  std::optional<Totals> find(Ends ends, Allowance& allowance) override;
  Route route() override;

 private:
  const Topology& topology_;
  Objective objective_;
  Dijkstra forward_;
  Dijkstra backward_;
  VertexId meeting_{};
};

}  // namespace pathmill
