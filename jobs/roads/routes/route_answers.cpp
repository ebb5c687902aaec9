#include "jobs/roads/routes/route_answers.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill {

RouteAnswers::RouteAnswers(const Network& network, const EdgeWeights& weights, bool wants_paths)
    : network_(network), edges_(network.edges.value()), weights_(weights), wants_paths_(wants_paths) {}

// By `budget` and `slack` alone.
Duration RouteAnswers::deadline_of(const Query& query, Totals fastest) const {
  const double unlimited = Duration::infinite().value;
  const double budget =
      query.fields.number_or(Field::budget, unlimited) * weights_.summary().time.ticks_per_unit;
  const double slack = query.fields.number_or(Field::slack, unlimited);
  const double with_slack = slack < unlimited ? fastest.time.value + slack * fastest.time.value : unlimited;
  return weights_.time_limit(std::min(budget, with_slack));
}

Duration RouteAnswers::budget_of(const Query& query, Totals fastest) const {
  Duration most = deadline_of(query, fastest);
  for (const Limit& limit : query.limits) {
    if (limit.column == "time")
      most = std::min(most, weights_.time_limit(limit.most * weights_.summary().time.ticks_per_unit));
  }
  return most;
}

VertexId RouteAnswers::other_end(RowId row, VertexId vertex) const {
  return edges_.directed || edges_.source[row] == vertex ? edges_.target[row] : edges_.source[row];
}

// From each vertex the route goes on as it does at its last visit.
void RouteAnswers::remove_cycles(VertexId source, std::vector<RowId>& rows) {
  if (!last_visit_) last_visit_.emplace(network_.vertex_count, 0);
  VertexId vertex = source;
  for (std::size_t step = 0; step < rows.size(); ++step) {
    vertex = other_end(rows[step], vertex);
    last_visit_->set(vertex, static_cast<std::uint32_t>(step + 1));
  }
  std::size_t kept = 0;
  vertex = source;
  for (std::size_t step = (*last_visit_)[vertex]; step < rows.size(); step = (*last_visit_)[vertex]) {
    vertex = other_end(rows[step], vertex);
    rows[kept++] = rows[step];
  }
  rows.resize(kept);
  last_visit_->clear();
}

Answer RouteAnswers::with_route(const Query& query, Kernel kernel, Route route, bool may_have_cycles) {
  const EdgeWeights::Summary& summary = weights_.summary();
  Answer answer = blank_answer(query, kernel);
  answer.cost = {summary.cost.units(route.totals.cost.value)};
  answer.time = {summary.time.units(route.totals.time.value)};
  // Rounded sums depend on their order, so they are added up again from the start, whichever kernel ran.
  if (may_have_cycles || !summary.cost.adds_exactly() || !summary.time.adds_exactly()) {
    remove_cycles(query.source, route.rows);
    TickSum cost(summary.cost);
    TickSum time(summary.time);
    for (const RowId row : route.rows) {
      cost.add(edges_.cost[row].value);
      time.add(edges_.time[row].value);
    }
    answer.cost = {cost.value()};
    answer.time = {time.value()};
  }
  answer.hops = static_cast<std::uint32_t>(route.rows.size());
  if (!wants_paths_) return answer;
  answer.steps.resize(route.rows.size());
  VertexId vertex = query.source;
  for (std::size_t step = 0; step < route.rows.size(); ++step) {
    vertex = other_end(route.rows[step], vertex);
    answer.steps[step] = {route.rows[step], vertex};
  }
  return answer;
}

Cost RouteAnswers::in_units(Cost lower_bound, Cost at_most) const {
  const TickScale& scale = weights_.summary().cost;
  return std::min(at_most,
                  Cost{scale.units(scale.is_whole != 0 ? std::ceil(lower_bound.value) : lower_bound.value)});
}

Answer RouteAnswers::optimal(const Query& query, Kernel kernel, Route route) {
  Answer answer = with_route(query, kernel, std::move(route), weights_.summary().free_edges > 0);
  answer.status = Status::optimal;
  answer.lower_bound = answer.cost;
  return answer;
}

void RouteAnswers::add_summary(const Query& query, Totals totals, std::uint32_t hops,
                               std::vector<Answer>& answers) const {
  if (!totals.cost.is_finite()) return answers.push_back(without_route(query, Kernel::sweep, Halt::none));
  Answer& answer = answers.emplace_back(blank_answer(query, Kernel::sweep));
  answer.status = Status::optimal;
  answer.lower_bound = answer.cost = {weights_.summary().cost.units(totals.cost.value)};
  answer.time = {weights_.summary().time.units(totals.time.value)};
  answer.hops = hops;
}

Answer RouteAnswers::approximate(const Query& query, Kernel kernel, Route route, Cost lower_bound) {
  Answer answer = with_route(query, kernel, std::move(route), true);
  answer.lower_bound = in_units(lower_bound, answer.cost);
  answer.status = answer.lower_bound == answer.cost ? Status::optimal : Status::approximate;
  return answer;
}

Answer RouteAnswers::undecided(const Query& query, Kernel kernel, Route best, Cost lower_bound, Halt halt) {
  Answer answer = approximate(query, kernel, std::move(best), lower_bound);
  answer.status = Status::undecided;
  answer.reason = reason_for(halt);
  return answer;
}

Answer RouteAnswers::undecided(const Query& query, Kernel kernel, Cost lower_bound, Halt halt) const {
  Answer answer = without_route(query, kernel, halt);
  answer.lower_bound = in_units(lower_bound, Cost::infinite());
  return answer;
}

// Two totals count as one if rounding explains their difference. Exact sums have none.
void RouteAnswers::drop_rounding_twins(std::vector<Answer>& answers, std::size_t first) const {
  const EdgeWeights::Summary& summary = weights_.summary();
  const auto is_no_more = [](double a, double b, std::uint32_t hops, const TickScale& scale) {
    const bool is_exact = scale.is_whole != 0 && a * scale.ticks_per_unit <= 0x1p53;
    return a <= b + (is_exact ? 0 : b * hops * 0x1p-52);
  };
  std::size_t kept = first;
  for (std::size_t next = first; next < answers.size(); ++next) {
    const Answer& point = answers[next];
    const auto hops = [&] { return point.hops + answers[kept - 1].hops; };
    if (point.status == Status::optimal) {
      if (kept > first && is_no_more(answers[kept - 1].time.value, point.time.value, hops(), summary.time))
        continue;
      while (kept > first && is_no_more(point.cost.value, answers[kept - 1].cost.value, hops(), summary.cost))
        --kept;
    }
    if (kept++ != next) answers[kept - 1] = std::move(answers[next]);
  }
  answers.resize(kept);
}

Answer RouteAnswers::too_late(const Query& query, Kernel kernel, Totals fastest) const {
  if (fastest.time <= deadline_of(query, fastest)) return over_limit(query, kernel);
  Answer answer = blank_answer(query, kernel);
  answer.status = Status::none;
  answer.reason = Reason::too_late;
  answer.least_time = {weights_.summary().time.units(fastest.time.value)};
  return answer;
}

Answer RouteAnswers::over_limit(const Query& query, Kernel kernel) {
  Answer answer = blank_answer(query, kernel);
  answer.status = Status::none;
  answer.reason = Reason::over_limit;
  return answer;
}

Answer RouteAnswers::without_hierarchy(const Query& query) {
  Answer answer = blank_answer(query, Kernel::none);
  answer.status = Status::invalid;
  answer.reason = Reason::kernel_unfit;
  return answer;
}

Answer RouteAnswers::without_route(const Query& query, Kernel kernel, Halt halt) {
  Answer answer = blank_answer(query, kernel);
  answer.status = halt == Halt::none ? Status::none : Status::undecided;
  answer.reason = halt == Halt::none ? Reason::unreachable : reason_for(halt);
  return answer;
}

}  // namespace pathmill
