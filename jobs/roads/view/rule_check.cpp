#include "jobs/roads/view/rule_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "jobs/roads/view/vehicle_class.hpp"
#include "kernels/model/turn_rules.hpp"

namespace pathmill {

std::string check_road_rules(const Network& network, const Query& query, const Answer& answer) {
  const EdgeTable& edges = network.edges.value();
  const auto is_unknown = [&](const Step& step) { return index_of(step.row) >= edges.size(); };
  if (!network.rules || std::ranges::any_of(answer.steps, is_unknown)) return {};  // another check names that
  const RoadRules& rules = *network.rules;
  const RowVehicle vehicle = vehicle_of_row(rules, query.fields, query.text(Field::avoid));
  const VehicleSize& size = vehicle.size;
  const auto is_closed = [&](RuleId id, std::size_t step) {
    const ClosureRule& rule = rules.rules[id];
    if (step >= answer.departures.size() || !rule.reads_clock()) return rule.is_always_closed(size);
    const auto is_closed_at = [&](double second) {
      if (!std::isnan(query.clock_origin)) return rule.is_closed_at(query.clock_origin + second, size);
      const double time_of_day = second - std::floor(second / day_seconds) * day_seconds;
      return std::ranges::any_of(rule.closed_on_any_day(size), [&](SecondSpan span) {
        return span.start <= time_of_day && time_of_day < span.end;
      });
    };
    // A schedule may leave at the very moment at which a road opens or closes, as far as rounding tells.
    constexpr double rounding = 1e-4;
    const double second = answer.departures[step].value * rules.unit_seconds;
    return is_closed_at(second - rounding) && is_closed_at(second + rounding);
  };
  std::vector<Heading> route;
  for (const auto& [row, vertex] : answer.steps) {
    const std::size_t step = route.size();
    route.push_back(heading_to(edges, row, vertex));
    if (rules.is_too_large(vehicle.limited, row))
      return fmt::format("step {}: the vehicle is above a limit of row {}", step, index_of(row));
    for (auto closure = std::ranges::lower_bound(rules.closures, row, {}, &EdgeClosure::row);
         closure != rules.closures.end() && closure->row == row; ++closure) {
      if (is_closed(closure->rule, step))
        return fmt::format("step {}: row {} is closed by '{}'", step, index_of(row),
                           rules.rules[closure->rule].text());
    }
  }
  for (std::size_t number = 0; number < rules.of_sequences.size(); ++number) {
    const std::vector<Heading>& banned = network.turns->conditional_sequences[number];
    for (auto first = route.begin();
         (first = std::search(first, route.end(), banned.begin(), banned.end())) != route.end(); ++first) {
      const std::size_t last = static_cast<std::size_t>(first - route.begin()) + banned.size() - 1;
      if (is_closed(rules.of_sequences[number], last))
        return fmt::format("the turn before step {} is banned by '{}'", last,
                           rules.rules[rules.of_sequences[number]].text());
    }
  }
  return {};
}

}  // namespace pathmill
