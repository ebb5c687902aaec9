#include "kernels/roads/timed/core/hour_metrics.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <utility>

#include "kernels/roads/timed/core/path_traffic.hpp"

namespace pathmill::timed {
namespace {

constexpr std::size_t trips_to_measure = 32;
constexpr std::size_t most_hour_metrics = 32;
constexpr std::size_t most_hour_bytes = std::size_t{1} << 28;
constexpr double most_slots = 30;  // in the range of the grid
// In multiples of a usual trip's least time.
constexpr std::array<double, lane_count> reaches{0, 0.3, 0.6, 0.9, 1.2, 1.55, 2.1, 3.5};
constexpr double slot_share = 0.8;
constexpr double stagger_share = 0.4;
// A customisation takes as long as this many searches lose, for each arc of the core, under the bounds for
// all hours, if they miss all of the time.
constexpr double searches_per_metric = 4;

Duration usual_least_time(const TimedCore& core, const CoreMetric& all_hours,
                          std::span<const SearchStart> starts, InstructionSet instructions) {
  CorePotentials potentials(core, instructions, CorePotentials::Direction::to_anchor);
  std::vector<Duration> times;
  for (std::size_t index = 0; index < starts.size(); index += starts.size() / trips_to_measure + 1) {
    potentials.aim(all_hours, starts[index].target);
    const Lanes& lanes = potentials.at(starts[index].source);
    if (lanes[time_lane] != Lanes::far) times.push_back(all_hours.lanes.time_in(lanes));
  }
  std::sort(times.begin(), times.end());
  return times.empty() ? Duration{} : times[times.size() / 2];
}

// Every lane counts the time, as finely as the time lane of `all_hours` does.
LagrangianLanes lanes_of_time(const LagrangianLanes& all_hours) {
  LagrangianLanes::Setting setting;
  setting.multipliers.of_lane.fill({1});
  setting.scales.fill({1 / all_hours.unit(time_lane)});
  return LagrangianLanes(setting);
}

class HourWeigher {
 public:
  HourWeigher(const TimedGraph& graph, const TimedCore& core, const HourMetric& hours)
      : hours_(hours), traffic_(graph.network(), hours.from), paths_(graph, &core) {
    paths_.follow(traffic_);
  }

  Duration least_time(const CoreArc& arc, std::size_t lane) const {
    const Instant from = traffic_.start();
    const Instant to = from + (hours_.to - hours_.from);
    return hours_.is_backward ? paths_.least_time(arc, from - hours_.reach[lane], to - hours_.skip[lane])
                              : paths_.least_time(arc, from + hours_.skip[lane], to + hours_.reach[lane]);
  }

  void weigh(const CoreArc& arc, Lanes& lanes) const {
    if (arc.path.is_fixed()) return hours_.metric.weigh(arc, lanes);
    const LaneScale scale{1 / hours_.metric.lanes.unit(time_lane)};
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      lanes.values[lane] = scale.steps(least_time(arc, lane).value);
  }

  // The share of the time on the core's arcs that the bounds for all hours miss, and a usual lane does not.
  double gain(const TimedCore& core) const {
    constexpr std::size_t arcs_to_judge = 256;
    const std::size_t count = core.out.first[id_at<CoreVertex>(core.size())];
    double least = 0;
    double sharper = 0;
    for (std::size_t index = 0; index < count; index += count / arcs_to_judge + 1) {
      least += core.out.arcs[index].least_time;
      sharper += least_time(core.out.arcs[index], lane_count / 2).value;
    }
    return sharper > 0 ? 1 - least / sharper : 0;
  }

 private:
  const HourMetric& hours_;
  Traffic traffic_;
  PathTraffic paths_;
};

// All but the last lane, which is for the longest trips, end together.
HourMetric staggered(HourMetric hours, Duration usual) {
  constexpr std::size_t widest = lane_count - 2;
  hours.stagger = usual * stagger_share;
  for (std::size_t lane = 0; lane < widest; ++lane) {
    hours.skip[lane] = hours.stagger * static_cast<double>(widest - lane);
    hours.reach[lane] = hours.reach[widest];
  }
  return hours;
}

}  // namespace

Instant time_of_period(const Network& network, Instant time) {
  return network.period ? time - *network.period * std::floor(time.value / network.period->value) : time;
}

std::vector<HourMetric> choose_hour_metrics(const TimedGraph& graph, const TimedCore& core,
                                            const CoreMetric& all_hours, std::span<const SearchStart> starts,
                                            double rows_each, InstructionSet instructions,
                                            const KeepMetric& keep) {
  if (rows_each * static_cast<double>(starts.size()) < searches_per_metric) return {};
  const Duration usual = usual_least_time(core, all_hours, starts, instructions);
  const TimeGrid& grid = core.grid();
  const Duration width = std::max(usual * slot_share, grid.step * (grid.step_count / most_slots));
  std::map<std::pair<bool, double>, double> rows;  // by direction and slot
  for (const SearchStart& start : starts)
    rows[{start.is_backward, std::floor((time_of_period(graph.network(), start.time) - grid.begin).value /
                                        width.value)}] += rows_each;

  std::vector<std::pair<double, HourMetric>> ranked;
  for (const auto& [slot, count] : rows) {
    const Instant from = grid.begin + width * slot.second;
    HourMetric hours{slot.first, from, from + width, {}, {}, {}, {lanes_of_time(all_hours.lanes), false, {}}};
    std::ranges::transform(reaches, hours.reach.begin(), [&](double reach) { return usual * reach; });
    const HourMetric other = staggered(hours, usual);
    const double gain = count * HourWeigher(graph, core, hours).gain(core);
    const double other_gain = count * HourWeigher(graph, core, other).gain(core);
    if (std::max(gain, other_gain) >= searches_per_metric)
      ranked.emplace_back(std::max(gain, other_gain), other_gain > gain ? other : hours);
  }
  std::ranges::stable_sort(ranked, std::greater{}, [](const auto& one) { return one.first; });
  const std::size_t bytes_each =
      (all_hours.shortcuts.up.upper.size() + all_hours.shortcuts.down.upper.size() + core.size()) *
      (sizeof(Lanes) + sizeof(Rank));
  std::vector<HourMetric> chosen;
  for (auto& [gain, hours] : ranked) {
    if (chosen.size() < std::min(most_hour_metrics, most_hour_bytes / bytes_each))
      chosen.push_back(std::move(hours));
  }
  const Topology topology = core.topology();
  LaneWorkspace workspace;
  for (HourMetric& hours : chosen) {
    const HourWeigher weigher(graph, core, hours);
    std::string name = hours.is_backward ? "backward" : "forward";
    for (const double value : {hours.from.value, width.value, usual.value, hours.stagger.value,
                               hours.metric.lanes.unit(time_lane)})
      name += "_" + std::to_string(std::bit_cast<std::uint64_t>(value));
    hours.metric.shortcuts = keep(name, [&] {
      return customise_lanes(
          core.hierarchy, topology, [&](RowId row, Lanes& lanes) { weigher.weigh(core.arc_of(row), lanes); },
          instructions, workspace);
    });
  }
  return chosen;
}

}  // namespace pathmill::timed
