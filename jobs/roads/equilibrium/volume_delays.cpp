#include "jobs/roads/equilibrium/volume_delays.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "kernels/model/query.hpp"

namespace pathmill {
namespace {

constexpr double usual_b = 0.15;
constexpr double usual_power = 4;

// A column of numbers, which the network may lack.
struct DelayColumn {
  DelayColumn(const EdgeTable& edges, std::initializer_list<std::string_view> names) {
    for (const std::string_view name : names) column = column != nullptr ? column : edges.columns.find(name);
  }
  double at(RowId row, double otherwise) const {
    return column == nullptr || column->is_blank(index_of(row)) ? otherwise : column->numbers[index_of(row)];
  }
  // Whether every edge has a value of its own, and some edge another than this.
  bool overrules(std::optional<double> option) const {
    if (!option || column == nullptr) return false;
    const std::vector<double>& cells = column->numbers;
    return std::none_of(cells.begin(), cells.end(), [](double cell) { return std::isnan(cell); }) &&
           std::any_of(cells.begin(), cells.end(), [&](double cell) { return cell != *option; });
  }

  const NamedColumn* column = nullptr;
};

std::string fault_of_edge(const VolumeDelay& delay, double capacity, double lanes) {
  for (const auto& [name, value] : {std::pair("b", delay.b), std::pair("power", delay.power)}) {
    if (!(value >= 0 && std::isfinite(value)))
      return fmt::format("its {} is {}; give a finite one of at least 0", name, value);
  }
  if (!delay.congests()) return {};
  const auto shown = [](double value) { return std::isnan(value) ? "missing" : fmt::format("{}", value); };
  if (!(capacity > 0))
    return fmt::format("its capacity is {}; give one above 0, or b = 0 if the edge never congests",
                       shown(capacity));
  if (!(lanes > 0))
    return fmt::format(
        "its capacity is for each lane, and its number of lanes is {}; give one above 0, or --capacity-per "
        "edge",
        shown(lanes));
  return {};
}

}  // namespace

EdgeDelays delays_of(const EdgeTable& edges, const DelayOptions& options) {
  const DelayColumn capacities(edges, {"capacity"});
  const DelayColumn bs(edges, {"b", "vdf_alpha", "alpha"});
  const DelayColumn powers(edges, {"power", "vdf_beta", "beta"});
  const DelayColumn lanes =
      options.is_capacity_per_lane ? DelayColumn(edges, {"lanes"}) : DelayColumn(edges, {});
  for (const DelayColumn& each : {capacities, bs, powers, lanes}) {
    if (each.column == nullptr || !each.column->is_text()) continue;
    return {
        {},
        {},
        fmt::format("the edges' column '{}' holds text; make each of its cells a number", each.column->name)};
  }
  if (bs.overrules(options.b) || powers.overrules(options.power)) {
    return {
        {},
        {},
        fmt::format("--{0} is for edges without a {0} of their own, and all have one; leave it out, or the "
                    "column with --ignore {0}",
                    bs.overrules(options.b) ? "b" : "power")};
  }
  EdgeDelays delays;
  for (const RowId row : edges.source.ids()) {
    const double capacity = capacities.at(row, not_given);
    const double lane_count = lanes.at(row, options.is_capacity_per_lane ? not_given : 1);
    VolumeDelay delay;
    if (edges.is_open(row)) {
      delay = {edges.time[row].value, bs.at(row, options.b.value_or(usual_b)), capacity * lane_count,
               powers.at(row, options.power.value_or(usual_power))};
      if (std::string fault = fault_of_edge(delay, capacity, lane_count); !fault.empty())
        return {{}, {}, std::move(fault), row};
    }
    delays.of_edge.push_back(delay);
    delays.capacity.push_back(capacity > 0 && lane_count > 0 ? capacity * lane_count : not_given);
  }
  return delays;
}

}  // namespace pathmill
