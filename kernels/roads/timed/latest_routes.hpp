// Returns the latest departures of the queries that share a target and a deadline.
// Many sources share one backward search. A few each get their own A*, if there is a hierarchy.
#pragma once

#include "kernels/roads/timed/fastest_routes.hpp"

namespace pathmill::timed {

class LatestRoutes {
 public:
  // Borrows the potentials of `fastest` between its calls.
  LatestRoutes(const TimedGraph& graph, const Preprocessing& preprocessing, FastestRoutes& fastest);

  // The traffic starts at the deadline, and must outlive the calls that follow.
  void start(const Traffic& traffic, VertexId target, std::size_t source_count);
  Outcome solve(VertexId source, Allowance& allowance);

 private:
  bool reach_by_a_star(VertexId source, Allowance& allowance);

  const TimedGraph& graph_;
  const LagrangianLanes& lagrangian_;
  HierarchyPotentials* hierarchy_;
  std::optional<SnapshotPotentials> snapshots_;
  LatestDepartures search_;
  const Traffic* traffic_ = nullptr;
  VertexId target_{};
  bool is_sharing_ = true;
};

}  // namespace pathmill::timed
