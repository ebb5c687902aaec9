#include "jobs/routes/route_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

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
  const double allowed = answer.lower_bound.value * (1 + query.fields.number_or(Field::epsilon, 0));
  if (answer.status == Status::approximate && exceeds(cost.value, allowed)) {
    return fmt::format("the cost {} is not within epsilon of the lower bound {}", cost.value,
                       answer.lower_bound.value);
  }
  return {};
}

}  // namespace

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
  return check_totals(query, answer, cost, time);
}

}  // namespace pathmill
