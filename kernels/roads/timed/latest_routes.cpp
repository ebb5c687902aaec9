#include "kernels/roads/timed/latest_routes.hpp"

namespace pathmill::timed {

LatestRoutes::LatestRoutes(const TimedGraph& graph, const Preprocessing& preprocessing,
                           FastestRoutes& fastest)
    : graph_(graph),
      lagrangian_(preprocessing.lagrangian),
      hierarchy_(fastest.hierarchy_potentials()),
      search_(graph) {
  if (preprocessing.snapshots.empty()) return;
  snapshots_.emplace(graph.network(), preprocessing.hierarchy.value(), preprocessing.snapshots,
                     preprocessing.instructions, LaneDistances::Direction::from_anchor);
}

void LatestRoutes::start(const Traffic& traffic, VertexId target, std::size_t source_count) {
  traffic_ = &traffic;
  target_ = target;
  is_sharing_ = hierarchy_ == nullptr || source_count >= targets_worth_sharing;
  search_.start(traffic, target);
}

Outcome LatestRoutes::solve(VertexId source, Allowance& allowance) {
  const bool is_settled = is_sharing_ ? search_.reach(source, allowance) : reach_by_a_star(source, allowance);
  if (search_.arrival(source) == Instant::never()) return {std::nullopt, is_settled, Cost{}};
  return {schedule_from(source, search_, graph_, *traffic_), is_settled, Cost{}};
}

bool LatestRoutes::reach_by_a_star(VertexId source, Allowance& allowance) {
  if (snapshots_) {
    snapshots_->aim(*traffic_, target_, source);
    search_.start(*traffic_, target_);
    return search_.steer(source, allowance, *snapshots_);
  }
  // Guesses the departure to choose a customisation, and searches again if the route found leaves before
  // that.
  const Instant deadline = traffic_->start();
  const auto potential = [&](VertexId vertex) {
    return lagrangian_.time_in(hierarchy_->from_source(vertex));
  };
  hierarchy_->aim_from(*traffic_, source, Instant::never());
  Instant guess = deadline - potential(target_) * usual_delay;
  for (;;) {
    const bool is_known = guess > Instant::always();
    hierarchy_->aim_from(is_known ? traffic_->starting_at(guess) : *traffic_, source,
                         is_known ? deadline : Instant::never());
    search_.start(*traffic_, target_);
    if (!search_.reach(source, allowance, potential)) return false;
    const Instant leave = Backward::on_clock(search_.arrival(source));
    if (leave >= guess) return true;
    guess = leave;
  }
}

}  // namespace pathmill::timed
