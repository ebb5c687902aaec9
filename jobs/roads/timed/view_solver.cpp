#include "jobs/roads/timed/view_solver.hpp"

#include <algorithm>

#include "kernels/roads/turns/derived_columns.hpp"

namespace pathmill {
namespace {

using timed::Outcome;
using timed::Rules;
using timed::Schedule;
using timed::Traffic;
using timed::Trip;

// On paper, on the traffic's clock. `earliest` is needed only if the query has a slack.
Instant deadline_of(const Query& query, const Traffic& traffic, Instant earliest) {
  const Fields& fields = query.fields;
  const Instant deadline =
      std::min(traffic.to_local(fields.instant_or(Field::arrive_by, Instant::never())),
               traffic.start() + fields.duration_or(Field::budget, Duration::infinite()));
  if (!std::isfinite(fields.number(Field::slack))) return deadline;
  return std::min(deadline, earliest + (earliest - traffic.start()) * fields.number(Field::slack));
}

Rules without_limits(Rules rules) {
  rules.limits.clear();
  rules.most_time = Duration::infinite();
  return rules;
}

}  // namespace

ViewSolver::ViewSolver(const RoadView& roads, std::shared_ptr<const TimedView> view,
                       const SolveOptions& options)
    : roads_(roads.roads()),
      tolled_(roads.with_plain_tolls()),
      view_(std::move(view)),
      graph_(view_->graph()),
      options_(options),
      u_turns_(roads_.loose_u_turns()),
      fastest_(view_->lend_search()) {}

timed::WindowSearch& ViewSolver::window_search() {
  if (!window_search_) window_search_.emplace(graph_, *view_->preprocessing);
  return *window_search_;
}

timed::RuleSearch& ViewSolver::rule_search() {
  if (!rule_search_) rule_search_.emplace(graph_, *fastest_, window_search());
  return *rule_search_;
}

void ViewSolver::start(const Query& first, std::size_t count) {
  const bool is_backward = first.kind == Kind::latest;
  const Traffic& traffic = traffic_.emplace(
      graph_.network(), Instant{first.fields.number(is_backward ? Field::arrive_by : Field::depart)});
  proved_.clear();
  if (!is_backward) return fastest_->start(traffic, first.source, count);
  if (!latest_) latest_.emplace(graph_, *view_->preprocessing);
  latest_->start(traffic, graph_.topology().arrival(first.target), count);
}

Rules ViewSolver::rules_of(const Query& query) const {
  const Instant start_by = traffic_->to_local(query.fields.instant_or(Field::depart_by, Instant::always()));
  Rules rules{.start_by = std::max(start_by, traffic_->start()),
              .waits_anywhere = wait_at_of(query) == WaitAt::anywhere,
              .u_turns = u_turns_};
  if (wait_at_of(query) == WaitAt::stops) rules.stops = stops_of(roads_.network());
  for (const Limit& limit : limits_of(query)) {
    if (limit.column == "time") {
      rules.most_time = {limit.most};
    } else {
      // A sum of decimals that meets the limit on paper may exceed it by rounding. Whole numbers stay apart.
      rules.limits.push_back({roads_.values_of(limit.column), limit.most + std::min(0.25, 1e-12 * limit.most),
                              limit.column == "cost" ? &tolled_ : nullptr});
    }
  }
  return rules;
}

void ViewSolver::solve(const Query& query, Allowance& allowance, Answer& answer) {
  const std::shared_ptr<const ViewSpec> spec = roads_.spec_of(query);
  Case one{query,
           allowance,
           answer,
           rules_of(query),
           {query.source,
            graph_.topology().arrival(query.target),
            traffic_->with_tolerance(Instant::never()),
            {spec->value_of_time}}};
  if (has_rules(query, *spec) && query.source != query.target) one.trip.rules = &one.rules;
  solve_by_kind(one);
  if (!one.has_free_u_turn) return;
  one.trip.rules = &one.rules;
  solve_by_kind(one);
}

void ViewSolver::solve_by_kind(Case& one) {
  one.query.kind == Kind::window   ? solve_window(one)
  : one.query.kind == Kind::latest ? solve_latest(one)
                                   : solve_fastest(one);
}

const Outcome& ViewSolver::relaxed_fastest(Case& one) {
  if (one.relaxed) return *one.relaxed;
  if (one.query.source == one.query.target)
    return one.relaxed.emplace(Outcome{Schedule{{}, Cost{}, traffic_->start()}, true, Cost{}});
  Outcome& found = one.relaxed.emplace(fastest_->solve(one.trip.target, one.allowance));
  if (found.best) timed::leave_early(graph_, *traffic_, *found.best);
  return found;
}

// Whatever the deadline.
Outcome ViewSolver::fastest(Case& one, bool keeps_limits) {
  const Outcome& relaxed = relaxed_fastest(one);
  if (one.trip.rules == nullptr || !relaxed.best) return relaxed;
  Rules rules = keeps_limits ? one.rules : without_limits(one.rules);
  rules.due = Instant::never();
  if (!relaxed.is_proved) return rules.are_kept_by(*relaxed.best, graph_, *traffic_) ? relaxed : Outcome{};
  const Trip trip{one.trip.source, one.trip.target, traffic_->with_tolerance(Instant::never()), {}, &rules};
  return rule_search().earliest(*traffic_, trip, *relaxed.best, one.allowance);
}

void ViewSolver::solve_fastest(Case& one) {
  const Outcome outcome = fastest(one, true);
  outcome.is_proved && !outcome.best ? report_none(one) : report(outcome, one);
}

Outcome ViewSolver::by_two_step(Case& one, const Trip& trip) {
  const Outcome& quickest = relaxed_fastest(one);
  const bool is_in_time = quickest.best && quickest.best->arrive <= trip.deadline;
  if (!is_in_time || !quickest.is_proved)
    return {is_in_time ? quickest.best : std::nullopt, quickest.is_proved, Cost{}};
  if (!two_step_) two_step_.emplace(graph_);
  Outcome found = two_step_->solve(*traffic_, trip, one.allowance);
  if (!found.is_proved || !found.best) found.offer(*quickest.best);
  return found;
}

// As if the trip had no rules.
Outcome ViewSolver::relaxed_window(Case& one, const Trip& trip) {
  const Traffic& traffic = *traffic_;
  if (one.query.source == one.query.target)
    return traffic.start() <= trip.deadline ? relaxed_fastest(one) : Outcome{std::nullopt, true, Cost{}};
  const bool is_two_step = one.answer.kernel == Kernel::two_step;
  const auto [first, last] = proved_.equal_range({trip.target, trip.value_of_time.value});
  for (auto entry = first; entry != last; ++entry) {
    const Proved& proved = entry->second;
    if (proved.schedule.arrive <= trip.deadline && trip.deadline <= proved.deadline)
      return {proved.schedule, true, proved.schedule.cost};
  }
  Outcome outcome = is_two_step ? by_two_step(one, trip)
                                : window_search().solve(
                                      traffic, trip, [&] { return relaxed_fastest(one); }, one.allowance);
  if (outcome.best) timed::leave_early(graph_, traffic, *outcome.best);
  if (outcome.is_proved && outcome.best && !is_two_step)
    proved_.emplace(std::pair{trip.target, trip.value_of_time.value}, Proved{trip.deadline, *outcome.best});
  return outcome;
}

void ViewSolver::solve_window(Case& one) {
  Instant earliest = Instant::never();
  if (one.query.fields.has(Field::slack)) {
    const Outcome quickest = fastest(one, false);
    if (!quickest.is_proved) return report(Outcome{}, one);
    if (!quickest.best) return report_none(one);
    earliest = quickest.best->arrive;
  }
  one.rules.due = deadline_of(one.query, *traffic_, earliest);
  one.trip.deadline = traffic_->with_tolerance(one.rules.due);
  Trip plain = one.trip;
  plain.rules = nullptr;
  const bool has_free_start = timed::has_free_start(*traffic_, one.trip);
  Outcome outcome = has_free_start ? relaxed_fastest(one) : relaxed_window(one, plain);
  if (outcome.best && outcome.best->arrive > plain.deadline && has_free_start) outcome.best.reset();
  if (one.trip.rules != nullptr && outcome.best) {
    if (outcome.is_proved) {
      outcome = rule_search().cheapest(*traffic_, one.trip, *outcome.best, one.allowance);
    } else if (has_free_start || !one.rules.are_kept_by(*outcome.best, graph_, *traffic_)) {
      outcome.best.reset();
    }
  }
  if (outcome.is_proved && !outcome.best) return report_none(one);
  const Cost found = outcome.best ? outcome.best->cost : Cost::infinite();
  one.answer.lower_bound = outcome.is_proved ? found : std::min(found, outcome.lower_bound);
  if (outcome.best && one.query.fields.has(Field::minimise))
    one.answer.figures[Figure::objective] = found.value;
  report(outcome, one);
}

// A departure that a closure forces may leave time to spare, and then another route may arrive sooner.
Outcome ViewSolver::relaxed_latest(Case& one) {
  if (one.query.source == one.query.target) return {Schedule{{}, Cost{}, traffic_->start()}, true, Cost{}};
  Outcome outcome = latest_->solve(one.trip.source, one.allowance);
  if (!outcome.best || !outcome.is_proved) return outcome;
  const Schedule& schedule = *outcome.best;
  const Rules no_waits{.start_by = Instant::never(), .waits_anywhere = false};
  if (schedule.arrive >= traffic_->start() && no_waits.are_kept_by(schedule, graph_, *traffic_))
    return outcome;
  const Traffic& traffic = departure_traffic_.emplace(traffic_->starting_at(schedule.legs.front().leave));
  fastest_->start(traffic, one.trip.source, 1);
  Outcome sooner = fastest_->solve(one.trip.target, one.allowance);
  if (sooner.best && sooner.best->arrive <= schedule.arrive) outcome.best = std::move(sooner.best);
  timed::leave_early(graph_, traffic, *outcome.best);
  return outcome;
}

void ViewSolver::solve_latest(Case& one) {
  one.rules.due = one.rules.start_by = traffic_->start();
  one.trip.deadline = traffic_->with_tolerance(traffic_->start());
  Outcome outcome = relaxed_latest(one);
  if (one.trip.rules != nullptr && outcome.best) {
    if (outcome.is_proved) {
      outcome = rule_search().latest(*traffic_, one.trip, *outcome.best, one.allowance);
    } else if (!one.rules.are_kept_by(*outcome.best, graph_, *traffic_)) {
      outcome.best.reset();
    }
  }
  outcome.is_proved && !outcome.best ? report_none(one) : report(outcome, one);
}

// It is proved that there is no schedule. The reason comes from the fastest one without the limits.
void ViewSolver::report_none(Case& one) {
  const bool is_backward = one.query.kind == Kind::latest;
  const Rules waits = without_limits(one.rules);
  const Outcome first =
      is_backward
          ? rule_search().earliest_from_long_ago(
                *traffic_, {one.trip.source, one.trip.target, one.trip.deadline, {}, &waits}, one.allowance)
          : fastest(one, false);
  const bool is_in_time =
      first.best && (first.best->arrive <= one.trip.deadline || (is_backward && graph_.network().period));
  Answer& answer = one.answer;
  answer.status = Status::none;
  if (is_in_time && one.rules.has_limits()) {
    answer.reason = Reason::over_limit;
  } else if (!first.is_proved) {
    report(Outcome{}, one);
  } else {
    answer.reason = first.best ? Reason::too_late : Reason::unreachable;
    if (first.best && !is_backward) answer.least_time = first.best->arrive - traffic_->start();
  }
}

void ViewSolver::report(const Outcome& outcome, Case& one) const {
  Answer& answer = one.answer;
  answer.status = outcome.is_proved ? Status::optimal : Status::undecided;
  answer.reason = outcome.is_proved ? Reason::none : reason_for(one.allowance.halt());
  if (!outcome.best) return;
  const Schedule& schedule = *outcome.best;
  if (u_turns_ != nullptr && one.trip.rules == nullptr &&
      !one.rules.are_kept_by(schedule, graph_, *traffic_)) {
    one.has_free_u_turn = true;
    answer.figures[Figure::objective] = not_given;
    return;
  }
  const Instant start = schedule.legs.empty() ? traffic_->start() : schedule.legs.front().leave;
  const Traffic traffic = start < traffic_->start() ? traffic_->starting_at(start) : *traffic_;
  answer.hops = static_cast<std::uint32_t>(schedule.legs.size());
  answer.cost = schedule.cost;
  if (roads_.spec_of(one.query)->is_reweighted()) {
    const timed::ColumnLimit cost{roads_.values_of("cost"), 0, &tolled_};
    answer.cost = {};
    for (const timed::Leg& leg : schedule.legs)
      answer.cost += Cost{cost.use(graph_, leg.arc, traffic, leg.leave)};
  } else if (one.trip.value_of_time.value > 0 || one.trip.rules != nullptr) {
    answer.cost = {};
    for (const auto [arc, leave] : schedule.legs)
      answer.cost += traffic.least_cost(graph_.arc(arc), leave, leave);
  }
  if (tolled_.cost_profiles.size() > 0) {
    double paid = 0;
    for (const auto [arc, leave] : schedule.legs) {
      if (const ProfileId tolls = graph_.arc(arc).tolls; tolls != no_id<ProfileId>)
        paid += least_step(traffic.cursor_at(tolled_.cost_profiles[tolls], leave), leave);
    }
    answer.figures[Figure::toll_paid] = as_short_decimal(paid);
  }
  answer.time = schedule.arrive - start;
  answer.depart = traffic.to_network(start);
  answer.arrive = traffic.to_network(schedule.arrive);
  if (!options_.wants_paths) return;
  answer.steps.reserve(schedule.legs.size());
  answer.departures.reserve(schedule.legs.size());
  for (const timed::Leg& leg : schedule.legs) {
    answer.steps.push_back({graph_.row_of(leg.arc), graph_.topology().original(graph_.arc(leg.arc).head)});
    answer.departures.push_back(traffic.to_network(leg.leave));
  }
}

}  // namespace pathmill
