#include "kernels/roads/timed/potentials/search_space.hpp"

#include "kernels/roads/timed/rules.hpp"

namespace pathmill::timed {

SearchSpace::SearchSpace(const TimedGraph& graph, const LagrangianLanes& lagrangian, FastestRoutes& fastest)
    : graph_(graph),
      lagrangian_(lagrangian),
      hierarchy_(fastest.hierarchy_potentials()),
      forward_(fastest.shared_search()),
      bound_(lagrangian, {}),
      time_left_(hierarchy_ != nullptr ? 0 : graph.vertex_count(), Duration::infinite()) {}

bool SearchSpace::open(const Traffic& traffic, const Trip& trip, Allowance& allowance) {
  traffic_ = &traffic;
  trip_ = trip;
  bound_ = {lagrangian_, trip.wage};
  horizon_ = trip.horizon(traffic);
  time_left_.clear();
  has_windows_ = false;
  if (hierarchy_ == nullptr) return forward_.cover(horizon_, allowance);
  hierarchy_->aim(traffic, trip.target, horizon_);
  hierarchy_->set_source(trip.source);
  return true;
}

bool SearchSpace::find_windows(Allowance& allowance) {
  if (!windows_) windows_.emplace(graph_);
  has_windows_ = hierarchy_ != nullptr ? windows_->build(*traffic_, trip_, *hierarchy_, allowance)
                                       : windows_->build(*traffic_, trip_, forward_, allowance);
  return has_windows_;
}

void SearchSpace::weigh_path_to(VertexId vertex, Lanes& lanes) {
  if (hierarchy_ != nullptr) {
    lanes = hierarchy_->from_source(vertex);
  } else if (forward_.arrival(vertex) <= horizon_) {
    lagrangian_.weigh({Cost{}, forward_.arrival(vertex) - traffic_->start()}, lanes);
    // A trip that starts later may be on the road for less than it takes to arrive first.
    for (std::size_t lane = 0; lane < time_lane && has_free_start(*traffic_, trip_); ++lane)
      lanes.values[lane] = 0;
  } else {
    lanes.fill(Lanes::far);
  }
}

void SearchSpace::weigh_limit(Cost ceiling, Lanes& most) {
  Lanes between_ends{};
  if (hierarchy_ != nullptr || !has_free_start(*traffic_, trip_)) weigh_path_to(trip_.target, between_ends);
  bound_.weigh_limit(between_ends, {with_ties(ceiling), horizon_ - traffic_->start()}, most);
}

bool SearchSpace::find_times_left(Allowance& allowance) {
  if (hierarchy_ != nullptr || !time_left_.touched().empty()) return true;
  queue_.clear();
  queue_.push({Duration{}, trip_.target});
  time_left_.set(trip_.target, Duration{});
  while (!queue_.empty()) {
    const Entry head = queue_.pop();
    if (head.time_left > time_left_[head.vertex]) continue;
    if (!allowance.spend()) return false;
    const Instant last = latest(head.vertex);
    for (const ArcId id : graph_.arcs_into(head.vertex)) {
      const TimedArc& arc = graph_.reversed_arc(id);
      const Instant earliest = forward_.arrival(arc.head);
      if (earliest > last || time_left_[arc.head] <= head.time_left) continue;
      const Duration time = traffic_->least_time(arc, earliest, last);
      if (earliest + time > last || head.time_left + time >= time_left_[arc.head]) continue;
      time_left_.set(arc.head, head.time_left + time);
      queue_.push({head.time_left + time, arc.head});
    }
  }
  return true;
}

}  // namespace pathmill::timed
