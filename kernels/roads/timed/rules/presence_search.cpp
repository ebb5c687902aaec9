#include "kernels/roads/timed/rules/presence_search.hpp"

namespace pathmill::timed {
namespace {

// Narrows a presence to the times at which the route can still arrive within `most` of its first step.
bool keep_within(Presence& presence, Duration most) {
  if (!most.is_finite()) return true;
  Instant from = presence.from;
  Instant to = presence.to;
  if (!keep_nonpositive(from, to, (from - presence.left_from - most).value,
                        (to - presence.left_to - most).value))
    return false;
  presence = presence.part(from, to);
  return true;
}

}  // namespace

PresenceSearch::PresenceSearch(const TimedGraph& graph)
    : graph_(graph), labels_(graph), limits_(graph), only_arc_(graph.vertex_count(), no_id<ArcId>) {}

Outcome PresenceSearch::solve(Goal goal, const Corridor& corridor, const FineSlices* slices, Cutoff cutoff,
                              Allowance& allowance) {
  if (!corridor.contains(Corridor::source)) return {std::nullopt, true, cutoff.ceiling};
  corridor_ = &corridor;
  slices_ = slices;
  const double aim =
      goal == Goal::cheapest ? cutoff.ceiling.value : (corridor.horizon() - corridor.traffic().start()).value;
  if (!corridor.trip().rules->limits.empty() &&
      !limits_.build(corridor, goal == Goal::cheapest, aim, allowance))
    return {};
  return run(goal, corridor.traffic(), corridor.trip(), cutoff, allowance);
}

std::optional<Schedule> PresenceSearch::retime(Goal goal, const Traffic& traffic, const Trip& trip,
                                               const Schedule& route, Allowance& allowance) {
  constexpr std::uint64_t labels_per_leg = 100;
  corridor_ = nullptr;
  slices_ = nullptr;
  only_arc_.clear();
  VertexId tail = trip.source;
  for (const Leg& leg : route.legs) {
    only_arc_.set(tail, leg.arc);
    tail = graph_.arc(leg.arc).head;
  }
  return run(goal, traffic, trip, {Cost::infinite(), labels_per_leg * route.legs.size()}, allowance).best;
}

Outcome PresenceSearch::run(Goal goal, const Traffic& traffic, const Trip& trip, Cutoff cutoff,
                            Allowance& allowance) {
  goal_ = goal;
  traffic_ = &traffic;
  trip_ = trip;
  horizon_ = trip.horizon(traffic);
  arrival_value_of_time_ =
      goal == Goal::cheapest ? trip.value_of_time : Multiplier{goal == Goal::earliest ? 1.0 : 0.0};
  labels_.start(traffic, *trip.rules,
                goal == Goal::cheapest ? trip.value_of_time : Multiplier{goal == Goal::latest ? 1.0 : 0.0},
                horizon_);
  ceiling_ = with_ties(cutoff.ceiling) + labels_.rounding_of(Cost{}) * 8;
  most_time_ = traffic.with_tolerance(trip.rules->most_time) + labels_.rounding() * 4;
  best_.reset();
  queue_.clear();
  start_at_source();
  Cost proved;
  for (std::uint64_t count = 0; !queue_.empty() && queue_.top().key() <= ceiling_.value;) {
    proved = std::max(proved, Cost{queue_.top().key()});
    const LabelId id = queue_.pop().id();
    if (labels_[id].is_dominated) continue;
    if (++count > cutoff.most_labels || !allowance.spend(1 + labels_.take_work()) ||
        !allowance.may_hold(labels_.bytes() +
                            (corridor_ != nullptr ? limits_.bytes() + corridor_->bytes() : 0) +
                            (slices_ != nullptr ? slices_->bytes() : 0)))
      return {best_schedule(), false, proved};
    const VertexId vertex = labels_[id].vertex;
    if (corridor_ == nullptr) {
      cross(id, only_arc_[vertex]);
      continue;
    }
    for (const ArcId arc : graph_.arcs_from(vertex)) cross(id, arc);
    for (const ArcId arc : graph_.loops_at(vertex)) cross(id, arc);
  }
  return {best_schedule(), true, best_ ? best_->cost : cutoff.ceiling};
}

// Up to `start_by` a later start saves its value of time. After that it only matters to a limit on the time.
void PresenceSearch::start_at_source() {
  const Rules& rules = *trip_.rules;
  const Instant start = traffic_->start();
  const Cost cost{goal_ == Goal::latest ? (rules.due - start).value : 0};
  const bool saves = goal_ == Goal::latest || (goal_ == Goal::cheapest && trip_.value_of_time.value > 0);
  const Instant last_useful = goal_ == Goal::latest ? horizon_ : labels_.end_of_wait(start);
  const Instant by = saves ? std::clamp(rules.start_by, start, last_useful) : start;
  const Instant end = labels_.end_of_wait(by);
  used_.assign(rules.limits.size(), 0);
  const auto offer_start = [&](const Presence& presence) {
    offer({presence, start, start, Instant::never(), trip_.source, no_id<ArcId>, no_id<LabelId>});
  };
  if (by > start) offer_start({start, by, start, by, cost});
  if (by == start || by == rules.start_by)
    offer_start({by, end, by, rules.most_time.is_finite() ? end : by, cost});
}

void PresenceSearch::cross(LabelId id, ArcId arc_id) {
  const TimedArc& arc = graph_.arc(arc_id);
  if (!arc.time.is_finite() || arc.head == trip_.source) return;
  const Duration turn = turn_time(labels_[id], arc_id);
  if (!turn.is_finite()) return;
  Presence here = labels_[id].presence;
  here.from = here.from + turn;
  here.to = here.to + turn;
  if (corridor_ != nullptr) {
    const VertexId head = corridor_->find(arc.head);
    if (head == no_id<VertexId> || here.from + corridor_->time_left(head) > horizon_) return;
  }
  const std::vector<ColumnLimit>& limits = trip_.rules->limits;
  const VertexId behind = trip_.rules->behind(graph_, arc_id);
  traffic_->for_each_open_piece(arc, here.from, here.to, [&](Instant first, Instant last, Cost arc_cost) {
    for (std::size_t limit = 0; limit < limits.size(); ++limit) {
      used_[limit] = labels_.used(id)[limit] + limits[limit].use(graph_, arc_id, *traffic_, first);
      if (used_[limit] > limits[limit].most) return;
    }
    const Cost cost = here.cost + (goal_ == Goal::cheapest ? arc_cost : Cost{});
    const auto between = [&](Instant from, Instant to) {
      const Presence there{traffic_->arrival(arc, from), traffic_->arrival(arc, to), here.left_at(from),
                           here.left_at(to), cost};
      return PresenceLabel{there, from, to, Instant::never(), arc.head, arc_id, id, behind};
    };
    if (!here.is_constant())
      return traffic_->for_each_stretch(arc, first, last,
                                        [&](Instant from, Instant to) { arrive(between(from, to)); });
    // Arrivals are continuous in the departure, so they fill one interval however the travel time bends.
    PresenceLabel next = between(first, last);
    Presence& there = next.presence;
    there.to = std::max(there.from, there.to);
    if (!arc.is_fifo) {
      traffic_->for_each_stretch(arc, first, last, [&](Instant /*from*/, Instant to) {
        there.from = std::min(there.from, traffic_->arrival(arc, to));
        there.to = std::max(there.to, traffic_->arrival(arc, to));
      });
    }
    arrive(next);
  });
}

void PresenceSearch::arrive(PresenceLabel label) {
  Presence& presence = label.presence;
  if (!presence.is_constant() && std::abs((presence.to - presence.from).value) <= labels_.rounding().value) {
    // All these departures arrive together, so only the one that started last counts.
    const bool is_last_best = presence.left_to > presence.left_from;
    label.leave_from = label.leave_to = is_last_best ? label.leave_to : label.leave_from;
    const Instant time = is_last_best ? presence.to : presence.from;
    const Instant left = std::max(presence.left_from, presence.left_to);
    presence = {time, time, left, left, presence.cost};
  } else if (presence.to < presence.from) {
    presence = {presence.to, presence.from, presence.left_to, presence.left_from, presence.cost};
  }
  if (label.vertex == trip_.target) return reach_target(label);
  if (!trip_.rules->may_wait(graph_, label.vertex)) return offer(label);
  const bool is_later_better = presence.left_to > presence.left_from;
  if (is_later_better) offer(label);
  label.arrived = is_later_better ? presence.to : presence.from;
  const Instant left = is_later_better ? presence.left_to : presence.left_from;
  presence = {label.arrived, labels_.end_of_wait(label.arrived), left, left, presence.cost};
  offer(label);
}

Cost PresenceSearch::total(const Presence& presence, Instant time) const {
  return presence.cost + (Cost{arrival_value_of_time_.value * (time - traffic_->start()).value} -
                          labels_.saving(presence.left_at(time)));
}

// The tolerances of the limits admit an arrival, but are not used up to gain a trifle.
void PresenceSearch::reach_target(const PresenceLabel& label) {
  const Rules& rules = *trip_.rules;
  if (label.presence.from > trip_.deadline) return;
  Presence part = label.presence.part(
      label.presence.from,
      std::clamp(std::min(rules.due, trip_.deadline), label.presence.from, label.presence.to));
  const Duration first = part.from - part.left_from;
  const Duration last = part.to - part.left_to;
  if (std::min(first, last) > most_time_) return;
  if (std::max(first, last) > most_time_ &&
      !keep_within(part, std::max(rules.most_time, std::min(first, last))))
    return;
  for (const Instant time : {part.from, part.to}) {
    const Cost cost = std::max(Cost{}, total(part, time));
    const Cost rounding = labels_.rounding_of(cost) * 4;
    if (cost > ceiling_ ||
        (best_ && cost >= best_->cost - rounding && (cost > best_->cost + rounding || time >= best_->time)))
      continue;
    best_ = {label, time, cost};
    ceiling_ = std::min(ceiling_, with_ties(cost) + rounding * 2);
  }
}

// Keeps the times from which the target may be reached within the rules and the ceiling, and returns a bound
// on the cost of that.
std::optional<Cost> PresenceSearch::narrow(Presence& presence, VertexId vertex) const {
  Duration time_left;
  Cost cost_left;
  Instant last = horizon_;
  if (corridor_ != nullptr) {
    const VertexId own = corridor_->find(vertex);
    const double priced = used_.empty() ? 0 : limits_.least_left(vertex, used_, presence.from);
    time_left = corridor_->time_left(own);
    if (!std::isfinite(priced)) return std::nullopt;
    if (goal_ != Goal::cheapest) time_left = std::max(time_left, Duration{priced});
    cost_left = {arrival_value_of_time_.value * time_left.value};
    last = horizon_ - time_left;
    if (goal_ == Goal::cheapest) {
      const Lanes& lanes = corridor_->lanes_left(own);
      cost_left = std::max(corridor_->bound().least_cost(lanes, horizon_ - presence.from), Cost{priced});
      if (slices_ != nullptr) cost_left = std::max(cost_left, slices_->cost_left_at(vertex, presence.from));
      const Cost room = ceiling_ - std::min(total(presence, presence.from), total(presence, presence.to));
      last = horizon_ - corridor_->bound().least_time(lanes, room);
    }
  }
  if (presence.from > last) return std::nullopt;
  if (presence.is_constant()) last = std::min(last, labels_.end_of_wait(presence.from));
  presence = presence.part(presence.from, std::min(presence.to, last));
  if (!keep_within(presence, most_time_ - time_left)) return std::nullopt;
  Instant from = presence.from;
  Instant to = presence.to;
  const Cost at_from = total(presence, from) + cost_left;
  const Cost at_to = total(presence, to) + cost_left;
  if (!cost_left.is_finite() ||
      !keep_nonpositive(from, to, (at_from - ceiling_).value, (at_to - ceiling_).value))
    return std::nullopt;
  presence = presence.part(from, to);
  return std::min(at_from, at_to);
}

void PresenceSearch::offer(PresenceLabel label) {
  if (!narrow(label.presence, label.vertex)) return;
  for (const LabelId id : labels_.add(label, used_)) {
    Presence part = labels_[id].presence;
    if (const std::optional<Cost> key = narrow(part, label.vertex))
      queue_.push({key->value, std::max(0.0, (part.from - traffic_->start()).value), id});
  }
}

// The first departure from the parent's vertex that has the label's route there at `time`.
Instant PresenceSearch::departure_for(const PresenceLabel& label, Instant time) const {
  if (label.arrived != Instant::never()) time = label.arrived;
  const TimedArc& arc = graph_.arc(label.arc);
  Instant best = label.leave_from;
  Duration least_miss = Duration::infinite();
  traffic_->for_each_stretch(arc, label.leave_from, label.leave_to, [&](Instant from, Instant to) {
    const Instant first = traffic_->arrival(arc, from);
    const Instant last = traffic_->arrival(arc, to);
    const Instant nearest = std::clamp(time, std::min(first, last), std::max(first, last));
    const Duration miss{std::abs((nearest - time).value)};
    if (miss + labels_.rounding() >= least_miss) return;
    least_miss = miss;
    best = nearest == first ? from
           : nearest == last
               ? to
               : std::min(
                     to, from + Duration{(to - from).value * (nearest - first).value / (last - first).value});
  });
  return best;
}

std::optional<Schedule> PresenceSearch::best_schedule() const {
  if (!best_) return std::nullopt;
  Schedule schedule{{}, best_->cost, best_->time};
  Instant time = best_->time;
  for (const PresenceLabel* label = &best_->label; label->parent != no_id<LabelId>;
       label = &labels_[label->parent]) {
    time = departure_for(*label, time);
    schedule.legs.push_back({label->arc, time});
    time = time - turn_time(labels_[label->parent], label->arc);
  }
  std::reverse(schedule.legs.begin(), schedule.legs.end());
  return schedule;
}

}  // namespace pathmill::timed
