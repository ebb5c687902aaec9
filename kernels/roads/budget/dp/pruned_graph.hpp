// Cuts the network to the part that a route within the budget can use, and puts a price on time there.
//
// The size of that part is the n of the dynamic program and of the approximation scheme.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernels/base/road_distances.hpp"
#include "kernels/base/subgraph.hpp"
#include "kernels/roads/budget/budget_question.hpp"
#include "kernels/roads/hierarchy/lagrangian.hpp"

namespace pathmill {

// The origin of each arc is its row.
struct PrunedGraph : Subgraph {
  Duration budget;
  IdVector<ArcId, Totals> totals;
  IdVector<LocalVertex, Duration> latest;  // the longest time from which the target is still in reach
  Multiplier price_of_time{};              // that gives the best Lagrangian bound
  std::vector<ArcId> known_route{};        // the cheapest within the budget that finding this price came upon

  std::size_t bytes() const { return 64 * (arcs().size() + size()); }
  Route route_along(std::span<const ArcId> path) const;
};

class GraphPruner {
 public:
  GraphPruner(const Topology& topology, const EdgeWeights& weights)
      : topology_(topology), weights_(weights) {}

  // Nothing if the allowance ran out.
  std::optional<PrunedGraph> prune(const BudgetQuestion& question, Allowance& allowance);

 private:
  PrunedGraph gather(const BudgetQuestion& question, double limit);
  bool price_time(PrunedGraph& graph, Allowance& allowance);

  const Topology& topology_;
  const EdgeWeights& weights_;
  DistanceSearch time_spent_;
  DistanceSearch time_left_;
  DistanceSearch priced_;
  ScratchMap<VertexId, LocalVertex> local_{topology_.vertex_count(), no_id<LocalVertex>};
};

// The vertices in an order in which all arcs of weight 0 lead forward. Nothing if those form a cycle.
std::optional<std::vector<LocalVertex>> order_along_zeros(const Subgraph& graph,
                                                          std::span<const double> weights);

}  // namespace pathmill
