#include "kernels/roads/timed/rule_search.hpp"

namespace pathmill::timed {
namespace {

// The first guess at how much time the rules lose, as a share of the relaxed trip's, and its growth.
constexpr double first_loss = 0.03;
constexpr double loss_growth = 4;
constexpr int most_guesses = 3;

}  // namespace

Outcome RuleSearch::earliest(const Traffic& traffic, const Trip& trip, const Schedule& relaxed,
                             Allowance& allowance) {
  if (trip.rules->are_kept_by(relaxed, graph_, traffic)) return {relaxed, true, Cost{}};
  Trip near = trip;
  near.value_of_time = {};
  std::optional<Schedule> best =
      window_.presence_search().retime(Goal::earliest, traffic, near, relaxed, allowance);
  if (best && best->arrive <= relaxed.arrive + traffic.rounding_near(relaxed.arrive))
    return {best, true, Cost{}};
  const Instant last = best ? std::min(trip.deadline, traffic.with_tolerance(best->arrive)) : trip.deadline;
  Duration loss = (relaxed.arrive - traffic.start()) * first_loss;
  for (int guess = 0;; ++guess, loss = loss * loss_growth) {
    near.deadline =
        guess < most_guesses ? std::min(last, traffic.with_tolerance(relaxed.arrive + loss)) : last;
    Outcome found = window_.solve_for_time(Goal::earliest, traffic, near, allowance);
    if (found.best) return found;
    if (!found.is_proved || near.deadline == last) return {best, found.is_proved, Cost{}};
  }
}

Cost RuleSearch::cost_of(const Schedule& schedule, const Traffic& traffic, const Trip& trip) const {
  Cost cost;
  for (const Leg& leg : schedule.legs) cost += traffic.least_cost(graph_.arc(leg.arc), leg.leave, leg.leave);
  return cost + Cost{trip.value_of_time.value *
                     (schedule.arrive - std::min(schedule.legs.front().leave, trip.rules->start_by)).value};
}

Outcome RuleSearch::cheapest(const Traffic& traffic, const Trip& trip, const Schedule& relaxed,
                             Allowance& allowance) {
  const bool is_bound = !has_free_start(traffic, trip);
  if (is_bound && trip.rules->are_kept_by(relaxed, graph_, traffic)) return {relaxed, true, relaxed.cost};
  PresenceSearch& presences = window_.presence_search();
  Outcome known{presences.retime(Goal::cheapest, traffic, trip, relaxed, allowance), false,
                is_bound ? relaxed.cost : Cost{}};
  known.is_proved = is_bound && known.best && known.best->cost <= with_ties(relaxed.cost) &&
                    known.best->arrive <= relaxed.arrive + traffic.rounding_near(relaxed.arrive);
  if (known.is_proved) return known;
  if (!known.best) {
    Outcome first = fastest_.solve(trip.target, allowance);
    if (!first.is_proved) return known;
    leave_early(graph_, traffic, first.best.value());
    first = earliest(traffic, trip, *first.best, allowance);
    if (!first.best) return {std::nullopt, first.is_proved, known.lower_bound};
    first.best->cost = cost_of(*first.best, traffic, trip);
    known.best = std::move(first.best);
  }
  return allowance.is_halted() ? known : window_.improve(traffic, trip, std::move(known), allowance);
}

// Before the first change of profiles that do not repeat, a route gains nothing by passing a vertex twice.
Instant RuleSearch::long_before(const Traffic& traffic) const {
  if (graph_.network().period) return traffic.start();
  const Instant first = std::min(traffic.start(), traffic.to_local(graph_.first_change()));
  Duration all_arcs{1};
  for (const ArcId id : IdRange<ArcId>(graph_.topology().arc_count())) {
    if (graph_.arc(id).time.is_finite()) all_arcs += traffic.least_time(graph_.arc(id), first, first) * 2;
  }
  return first - all_arcs;
}

Outcome RuleSearch::earliest_from_long_ago(const Traffic& traffic, const Trip& trip, Allowance& allowance) {
  const Traffic& earlier = earlier_.emplace(traffic.starting_at(long_before(traffic)));
  fastest_.start(earlier, trip.source, 1);
  Outcome relaxed = fastest_.solve(trip.target, allowance);
  if (!relaxed.is_proved || !relaxed.best) return {std::nullopt, relaxed.is_proved, Cost{}};
  leave_early(graph_, earlier, *relaxed.best);
  Rules rules = *trip.rules;
  rules.start_by = earlier.start();
  rules.due = Instant::never();
  return earliest(earlier, {trip.source, trip.target, earlier.with_tolerance(Instant::never()), {}, &rules},
                  *relaxed.best, allowance);
}

Outcome RuleSearch::latest(const Traffic& traffic, const Trip& trip, const Schedule& relaxed,
                           Allowance& allowance) {
  if (trip.rules->are_kept_by(relaxed, graph_, traffic)) return {relaxed, true, Cost{}};
  const Instant last = relaxed.legs.front().leave;
  const auto latest_from = [&](Instant first) {
    fastest_.start(earlier_.emplace(traffic.starting_at(first)), trip.source, 1);
    Trip early = trip;
    early.deadline = earlier_->with_tolerance(trip.rules->due);
    return window_.solve_for_time(Goal::latest, *earlier_, early, allowance);
  };
  const std::optional<Duration> period = graph_.network().period;
  Duration loss = traffic.start() > last ? (traffic.start() - last) * first_loss
                                         : period.value_or(Duration{1}) * first_loss;
  Instant floor = Instant::always();  // no best schedule starts before it
  for (int guess = 0;; ++guess, loss = loss * loss_growth) {
    if (guess == most_guesses) {
      const Outcome any = earliest_from_long_ago(traffic, trip, allowance);
      if (!any.best) return {std::nullopt, any.is_proved, Cost{}};
      const Duration late = any.best->arrive - traffic.start();
      floor =
          earlier_->start() - (period ? *period * (1 + std::ceil(late.value / period->value)) : Duration{});
    }
    Outcome found = latest_from(std::max(floor, last - loss));
    if (found.best || !found.is_proved || last - loss <= floor) return found;
  }
}

}  // namespace pathmill::timed
