#include "jobs/roads/routes/route_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernels/model/expression/bound.hpp"

namespace pathmill {
namespace {

// Twice the tolerance of a limit, since the sums here are rounded too.
bool exceeds(double value, double limit) { return !(value <= limit + 2 * duration_tolerance * limit); }
bool differs(double a, double b) { return exceeds(a, b) || exceeds(b, a); }

std::string check_totals(const Query& query, const Answer& answer, Cost cost, Duration time) {
  if (differs(cost.value, answer.cost.value))
    return fmt::format("the path costs {}, not {}", cost.value, answer.cost.value);
  if (differs(time.value, answer.time.value))
    return fmt::format("the path takes {}, not {}", time.value, answer.time.value);
  if (query.fields.has(Field::budget) && exceeds(time.value, query.fields.number(Field::budget))) {
    return fmt::format("the path takes {}, above the budget of {}", time.value,
                       query.fields.number(Field::budget));
  }
  const bool has_objective = query.fields.has(Field::minimise);
  const double objective = has_objective ? answer.figures[Figure::objective] : cost.value;
  const double allowed = answer.lower_bound.value * (1 + query.fields.number_or(Field::epsilon, 0));
  if (answer.status == Status::approximate && exceeds(objective, allowed)) {
    return fmt::format("the {} {} is not within epsilon of the lower bound {}",
                       has_objective ? "objective" : "cost", objective, answer.lower_bound.value);
  }
  return {};
}

double total_of(const Network& network, const SumTerm& term, const Answer& answer) {
  const EdgeTable& edges = network.edges.value();
  const bool is_per_hop = term.column.empty() ||
                          (is_same_column_name(term.column, "hops") && edges.columns.find("hops") == nullptr);
  const BoundSum bound({term.column, {term}}, edges);
  double total = 0;
  for (const Step& step : answer.steps)
    total += is_per_hop && network.is_turn(step.row) ? 0 : bound.value(step.row);
  return total;
}

std::string check_objective(const Network& network, const Query& query, const Answer& answer) {
  if (!query.fields.has(Field::minimise)) return {};
  double objective = 0;
  double size = 0;  // terms may cancel, and their rounding errors do not
  for (const SumTerm& term : parse_sum(query.text(Field::minimise)).terms) {
    const double total = total_of(network, term, answer);
    objective += total;
    size += std::abs(total);
  }
  if (std::abs(objective - answer.figures[Figure::objective]) <= 2 * duration_tolerance * size) return {};
  return fmt::format("the path's objective is {}, not {}", objective, answer.figures[Figure::objective]);
}

}  // namespace

std::string check_avoid_and_limits(const Network& network, const Query& query, const Answer& answer) {
  if (query.fields.has(Field::avoid)) {
    const BoundTest test(parse_test(query.text(Field::avoid)), network.plain().edges.value());
    for (const Step& step : answer.steps) {
      if (!network.is_turn(step.row) && test.passes(network.road_of(step.row)))
        return fmt::format("the path uses row {}, which it must avoid", index_of(network.road_of(step.row)));
    }
  }
  std::vector<Limit> limits = query.limits;
  if (query.fields.has(Field::max_hops)) limits.push_back({"hops", query.fields.number(Field::max_hops)});
  for (const Limit& limit : limits) {
    const double total =
        total_of(network, {.column = std::string(limit.column == "hops" ? "" : limit.column)}, answer);
    if (exceeds(total, limit.most))
      return fmt::format("the path's total of {} is {}, above max_{} of {}", limit.column, total,
                         limit.column, limit.most);
  }
  return {};
}

std::string check_route(const Network& network, const Query& query, const Answer& answer) {
  const bool claims_path = answer.status == Status::optimal || answer.status == Status::approximate ||
                           !std::isnan(answer.cost.value);
  if (!claims_path) return answer.steps.empty() ? "" : "an answer without a cost has a path";
  if (answer.steps.size() != answer.hops)
    return fmt::format("the path has {} steps, not {}", answer.steps.size(), answer.hops);
  const EdgeTable& edges = network.edges.value();
  VertexId here = query.source;
  Cost cost;
  Duration time;
  for (std::size_t number = 0; number < answer.steps.size(); ++number) {
    const auto [row, there] = answer.steps[number];
    if (index_of(row) >= edges.size())
      return fmt::format("step {} names row {}, which /edges does not have", number, index_of(row));
    const bool is_forward = edges.source[row] == here && edges.target[row] == there;
    const bool is_backward = !edges.directed && edges.target[row] == here && edges.source[row] == there;
    if (!is_forward && !is_backward)
      return fmt::format("step {}: row {} does not join the path's vertices", number, index_of(row));
    if (!edges.is_open(row)) return fmt::format("step {}: row {} is closed", number, index_of(row));
    if (number > 0 && !network.vertices.is_passable(here))
      return fmt::format("step {} passes a vertex with through = 0", number);
    cost += edges.cost[row];
    time += edges.time[row];
    here = there;
  }
  if (here != query.target) return "the path does not end at the target";
  std::string fault = check_totals(query, answer, cost, time);
  if (fault.empty()) fault = check_objective(network, query, answer);
  return fault.empty() ? check_avoid_and_limits(network, query, answer) : fault;
}

}  // namespace pathmill
