// Returns the Pareto-optimal routes from one root to many targets, which answer all their budgets.
//
// Labels are settled in (cost, time) order, and one that is weakly dominated is rejected. A target's labels
// are its "variant DT tree", in which a budget is a binary search. The fronts to a whole network would not
// fit in memory, so the search keeps to the labels that can still serve a goal, and heads for the nearest
// open one.
//
// Source: Liu and Huang, "A graph algorithm for the time constrained shortest path".
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernels/base/dijkstra.hpp"
#include "kernels/roads/budget/queued_label.hpp"

namespace pathmill {

// A target and the budgets that are asked of it. The fastest route meets all of them.
struct Goal {
  VertexId target;
  Duration loosest;
  Duration tightest;
};

class DtGraph {
 public:
  enum class LabelId : std::uint32_t {};

  DtGraph(const Topology& topology, const EdgeWeights& weights);

  // With `is_reversed` the root is the common target of the routes, and the goals are their sources.
  // `by_time` is a search from the root in the same direction. The goals' targets are distinct.
  void grow(VertexId root, bool is_reversed, std::span<const Goal> goals, const Dijkstra& by_time,
            Allowance& allowance);

  // The Pareto-optimal labels of a goal by rising cost, as far as the allowance went.
  std::span<const LabelId> tree(std::size_t goal) const { return trees_[goal]; }
  std::optional<LabelId> cheapest_within(std::size_t goal, Duration budget) const;
  Route route(LabelId label) const;
  // No route that is still missing from a tree costs less.
  Cost least_cost_to_come() const { return least_cost_to_come_; }

 private:
  static constexpr std::uint32_t none = ~0U;
  struct Label {
    Totals totals;
    LabelId parent;
    RowId row;
  };
  struct VertexState {
    VertexId vertex;
    std::uint32_t goal = none;
    std::uint32_t first_arc = none;
    std::uint32_t last_arc = 0;
    Duration least_time = Duration::infinite();
    Duration latest;  // no later label can serve an open goal
    Cost potential;   // to the nearest open goal
  };
  struct LocalArc {
    Totals totals;
    std::uint32_t head;
    RowId row;
  };

  std::uint32_t local_id_of(VertexId vertex);
  void update_bounds(VertexState& state) const;
  std::optional<Duration> open_limit(std::size_t goal) const;
  void aim_at_open_goals(const Dijkstra& by_time, Allowance& allowance);
  void list_arcs(std::uint32_t tail);
  std::size_t settle(const QueuedLabel& queued);

  const Topology& topology_;
  const EdgeWeights& weights_;
  Dijkstra by_latest_;
  Dijkstra by_cost_;
  ScratchMap<VertexId, std::uint32_t> local_id_;
  bool is_reversed_ = false;
  std::span<const Goal> goals_;
  std::size_t open_goals_ = 0;
  Cost least_cost_to_come_;
  std::vector<VertexState> states_;
  std::vector<LocalArc> arcs_;
  IdVector<LabelId, Label> labels_;
  std::vector<std::vector<LabelId>> trees_;
  Heap<QueuedLabel> queue_;
};

}  // namespace pathmill
