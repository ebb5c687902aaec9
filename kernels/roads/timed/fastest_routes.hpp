// Returns the earliest arrivals of the queries that share a source and a departure time.
// Many targets share one search. A few each get their own A*, if there is a hierarchy to give potentials.
#pragma once

#include <optional>

#include "kernels/roads/timed/potentials/hierarchy_potentials.hpp"
#include "kernels/roads/timed/timed_dijkstra.hpp"

namespace pathmill::timed {

inline constexpr double usual_delay = 1.5;  // a generous guess at a fastest time over its bound for all hours
inline constexpr std::size_t targets_worth_sharing = 48;

class FastestRoutes {
 public:
  FastestRoutes(const TimedGraph& graph, const Preprocessing& preprocessing);

  // The traffic must outlive the calls that follow.
  void start(const Traffic& traffic, VertexId source, std::size_t target_count);
  Outcome solve(VertexId target, Allowance& allowance);

  // For other searches to borrow between the calls above. Null without a hierarchy.
  HierarchyPotentials* hierarchy_potentials() { return a_star_ ? &a_star_->bounds : nullptr; }
  EarliestArrivals& shared_search() { return shared_; }

 private:
  struct GoalDirected {
    GoalDirected(const TimedGraph& graph, const Preprocessing& preprocessing)
        : bounds(preprocessing), search(graph) {}
    HierarchyPotentials bounds;
    EarliestArrivals search;
  };

  Outcome solve_by_snapshots(VertexId target, Allowance& allowance);
  Outcome solve_by_a_star(VertexId target, Allowance& allowance);
  Outcome outcome_at(const EarliestArrivals& search, VertexId target, bool is_settled) const;

  const TimedGraph& graph_;
  EarliestArrivals shared_;
  std::optional<GoalDirected> a_star_;
  std::optional<SnapshotPotentials> snapshots_;
  const Traffic* traffic_ = nullptr;
  VertexId source_{};
  bool is_sharing_ = true;
};

}  // namespace pathmill::timed
