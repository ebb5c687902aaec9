#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernels/base/dijkstra.hpp"
#include "kernels/roads/budget/budget_question.hpp"

namespace pathmill {

// The part of the network that a route within the budget can use, with its own numbering.
// Its size is the n of the dynamic program and of the approximation scheme.
struct PrunedGraph {
  struct Arc {
    Totals totals;
    VertexId tail;
    VertexId head;
    RowId row;
  };
  static constexpr VertexId source{0};
  static constexpr VertexId target{1};

  Duration budget;
  IdVector<VertexId, Duration> latest;  // the longest time from which the target is still in reach
  IdVector<VertexId, ArcId> first;
  IdVector<ArcId, Arc> arcs;
  IdVector<VertexId, std::vector<ArcId>> entering;

  std::size_t size() const { return latest.size(); }
  IdRange<ArcId> leaving(VertexId tail) const { return {first[tail], first[next_id(tail)]}; }
  std::size_t bytes() const { return 2 * (arcs.size() + size()) * sizeof(Arc); }
  Route route_along(std::span<const ArcId> path) const;
};

class GraphPruner {
 public:
  GraphPruner(const Topology& topology, const EdgeWeights& weights)
      : topology_(topology),
        weights_(weights),
        forward_(topology, weights),
        backward_(topology, weights),
        renamed_(topology.vertex_count(), no_id<VertexId>) {}

  // Nothing if the allowance ran out.
  std::optional<PrunedGraph> prune(const BudgetQuestion& question, Allowance& allowance);

 private:
  const Topology& topology_;
  const EdgeWeights& weights_;
  Dijkstra forward_;
  Dijkstra backward_;
  ScratchMap<VertexId, VertexId> renamed_;
};

// The least sum of `weight` from each vertex of the pruned graph to its target, and the first arc of that
// path.
struct TreeToTarget {
  IdVector<VertexId, double> distance;
  IdVector<VertexId, ArcId> arc;
};
TreeToTarget tree_to_target(const PrunedGraph& graph, const IdVector<ArcId, double>& weight);

// Whether the arcs of weight 0 form no cycle.
bool has_acyclic_zeros(const PrunedGraph& graph, const IdVector<ArcId, double>& weight);

}  // namespace pathmill
