#include "kernels/roads/timed/core/fastest_routes.hpp"

#include <algorithm>
#include <utility>

namespace pathmill::timed {
namespace {

// A plain search of so many vertices takes as long as one A* on the core.
constexpr std::size_t vertices_per_core_search = 1000;
constexpr std::size_t fewest_goals_to_share = 48;
constexpr double likely_delay = 1.08;  // of a trip, against its least time in the hours that it takes

}  // namespace

template <class Direction>
QuickestRoutes<Direction>::QuickestRoutes(const TimedGraph& graph, const Preprocessing& preprocessing)
    : graph_(graph), preprocessing_(preprocessing), loops_(graph) {
  if (!preprocessing.core) return;
  potentials_.emplace(
      *preprocessing.core, preprocessing.instructions,
      Direction::is_backward ? CorePotentials::Direction::from_anchor : CorePotentials::Direction::to_anchor);
  if (const TimedCore* core = preprocessing.core_for(graph)) on_core_.emplace(graph, core);
}

template <class Direction>
TimedDijkstra<Direction>& QuickestRoutes<Direction>::plain_search() {
  return plain_ ? *plain_ : plain_.emplace(graph_);
}

template <class Direction>
void QuickestRoutes<Direction>::start(const Traffic& traffic, VertexId root, std::size_t goal_count) {
  traffic_ = &traffic;
  root_ = root;
  const std::size_t worth_sharing = on_core_ ? graph_.vertex_count() / vertices_per_core_search : 0;
  is_sharing_ = !potentials_ || goal_count >= std::max(fewest_goals_to_share, worth_sharing);
  has_started_sharing_ = false;
}

template <class Direction>
auto QuickestRoutes<Direction>::search(const CoreMetric& metric, LaneChoice lanes, const Crowd& crowd,
                                       Allowance& allowance) -> Reached {
  potentials_->aim(metric, crowd.goals);
  const Instant start = Direction::on_clock(traffic_->start());
  const auto time_in = [&](const Lanes& lengths, Instant now) {
    return Duration{metric.lanes.weight_in(lengths, lanes.at(now))};
  };
  if (!on_core_) {
    const VertexId goal = crowd.goals.front();
    plain_search().start(*traffic_, root_);
    const bool is_settled = plain_->reach(
        goal, allowance, [&](VertexId vertex) { return time_in(potentials_->at(vertex), start); });
    return {plain_->arrival(goal), is_settled};
  }
  const auto time_left = [&](CoreVertex vertex, Instant now) {
    return time_in(potentials_->at(vertex, on_core_->arcs()), now);
  };
  const bool is_settled =
      on_core_->run(*traffic_, time_left, allowance, Instant::never(),
                    [&](VertexId /*goal*/, Instant arrive) { return arrive + crowd.most_spread; });
  Instant first = Instant::never();
  Instant last = Instant::always();
  for (const VertexId goal : crowd.goals) {
    const StepId step = on_core_->step_to(goal);
    const Instant arrive = step == no_id<StepId> ? Instant::never() : on_core_->steps()[step].arrive;
    first = std::min(first, arrive);
    last = std::max(last, arrive);
  }
  return {std::min(last, first + crowd.most_spread), is_settled};
}

// A lane only bounds the routes that end within its hours, and the end is not known yet. So guess it, and
// search again if the route found ends later: a lane that holds until then settles the matter.
template <class Direction>
auto QuickestRoutes<Direction>::reach_by_a_star(const Crowd& crowd, Allowance& allowance) -> Reached {
  if (on_core_) {
    on_core_->set_goals(crowd.goals);
    on_core_->set_roots(crowd.roots);
  }
  const Instant start = time_of_period(graph_.network(), traffic_->to_network(traffic_->start()));
  const auto hours = std::ranges::find_if(preprocessing_.hours, [&](const HourMetric& one) {
    return one.is_backward == Direction::is_backward && one.from <= start && start <= one.to;
  });
  if (hours != preprocessing_.hours.end()) {
    const Duration within_slot = Direction::is_backward ? start - hours->from : hours->to - start;
    const Duration into_slot = Direction::is_backward ? hours->to - start : start - hours->from;
    potentials_->aim(hours->metric, crowd.goals);
    const Lanes least = potentials_->at(root_);
    Duration found;
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const Duration holds_for = (within_slot + hours->reach[lane]) * (1 - 1e-6);
      const bool is_staggered = hours->stagger.value > 0 && lane + 1 < lane_count;
      const LaneChoice lanes{lane, Direction::on_clock(traffic_->start()) - into_slot,
                             is_staggered ? (1 - 1e-6) / hours->stagger.value : 0};
      const Duration likely{likely_delay * hours->metric.lanes.weight_in(least, lane) +
                            crowd.likely_spread.value};
      if (hours->skip[lane].value > 0 || (found.value > 0 ? found : likely) > holds_for) continue;
      const Reached reached = search(hours->metric, lanes, crowd, allowance);
      found = reached.time - Direction::on_clock(traffic_->start());
      if (!reached.is_settled || !found.is_finite() || found <= holds_for) return reached;
    }
  }
  return search(preprocessing_.all_hours, {time_lane}, crowd, allowance);
}

template <class Direction>
Outcome QuickestRoutes<Direction>::solve(VertexId goal, Allowance& allowance) {
  Reached reached{};
  if (is_sharing_) {
    if (!std::exchange(has_started_sharing_, true)) plain_search().start(*traffic_, root_);
    reached.is_settled = plain_->reach(goal, allowance);
    reached.time = plain_->arrival(goal);
  } else {
    const Root root{root_};
    reached = reach_by_a_star({std::span(&root, 1), std::span(&goal, 1)}, allowance);
  }
  if (reached.time == Instant::never()) return {std::nullopt, reached.is_settled, Cost{}};
  if (is_sharing_ || !on_core_) {
    plain_search().route_to(goal, route_);
  } else {
    on_core_->unpack(on_core_->step_to(goal), route_);
    loops_.cut(Direction::is_backward ? goal : root_, route_);
  }
  return {Direction::is_backward ? latest_schedule(route_, graph_, *traffic_)
                                 : earliest_schedule(route_, graph_, *traffic_),
          reached.is_settled, Cost{}};
}

template <class Direction>
auto QuickestRoutes<Direction>::reach_all(const Traffic& traffic, const Crowd& crowd, Allowance& allowance)
    -> Reached {
  start(traffic, crowd.roots.front().vertex, 1);
  return reach_by_a_star(crowd, allowance);
}

template class QuickestRoutes<Forward>;
template class QuickestRoutes<Backward>;

}  // namespace pathmill::timed
