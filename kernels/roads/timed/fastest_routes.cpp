#include "kernels/roads/timed/fastest_routes.hpp"

namespace pathmill::timed {

FastestRoutes::FastestRoutes(const TimedGraph& graph, const Preprocessing& preprocessing)
    : graph_(graph), shared_(graph) {
  if (preprocessing.hierarchy) a_star_.emplace(graph, preprocessing);
  if (preprocessing.snapshots.empty()) return;
  snapshots_.emplace(graph.network(), preprocessing.hierarchy.value(), preprocessing.snapshots,
                     preprocessing.instructions, LaneDistances::Direction::to_anchor);
}

void FastestRoutes::start(const Traffic& traffic, VertexId source, std::size_t target_count) {
  traffic_ = &traffic;
  source_ = source;
  is_sharing_ = !a_star_ || target_count >= targets_worth_sharing;
  shared_.start(traffic, source);
}

Outcome FastestRoutes::solve(VertexId target, Allowance& allowance) {
  if (!is_sharing_)
    return snapshots_ ? solve_by_snapshots(target, allowance) : solve_by_a_star(target, allowance);
  const bool is_settled = shared_.reach(target, allowance);
  return outcome_at(shared_, target, is_settled);
}

Outcome FastestRoutes::solve_by_snapshots(VertexId target, Allowance& allowance) {
  EarliestArrivals& search = a_star_->search;
  snapshots_->aim(*traffic_, source_, target);
  search.start(*traffic_, source_);
  const bool is_settled = search.steer(target, allowance, *snapshots_);
  return outcome_at(search, target, is_settled);
}

// A customisation only bounds the routes that end within its hours, and the arrival is not known yet. So
// guess it, and search again if the route found ends later: one that holds until then settles the matter.
Outcome FastestRoutes::solve_by_a_star(VertexId target, Allowance& allowance) {
  HierarchyPotentials& bounds = a_star_->bounds;
  EarliestArrivals& search = a_star_->search;
  const auto potential = [&](VertexId vertex) { return bounds.at(vertex).time_left(); };
  bounds.aim(*traffic_, target, Instant::never());
  for (Instant guess = traffic_->start() + bounds.at(source_).time_left() * usual_delay;;) {
    const Instant until = bounds.aim(*traffic_, target, guess);
    search.start(*traffic_, source_);
    const bool is_settled = search.reach(target, allowance, potential);
    guess = search.arrival(target);
    if (!is_settled || guess <= until) return outcome_at(search, target, is_settled);
  }
}

Outcome FastestRoutes::outcome_at(const EarliestArrivals& search, VertexId target, bool is_settled) const {
  if (search.arrival(target) == Instant::never()) return {std::nullopt, is_settled, Cost{}};
  return {schedule_to(target, search, graph_, *traffic_), is_settled, Cost{}};
}

}  // namespace pathmill::timed
