#include "kernels/roads/timed/core/preprocessing.hpp"

#include <algorithm>
#include <bit>
#include <set>
#include <string>
#include <utility>

#include "kernels/roads/hierarchy/cost_model.hpp"
#include "kernels/roads/timed/model/choose_multipliers.hpp"
#include "kernels/roads/timed/model/timed_dijkstra.hpp"

namespace pathmill::timed {
namespace {

constexpr std::size_t most_trials = 8;
constexpr std::size_t arcs_to_gauge = 128;
constexpr double steady_share = 0.75;

double share_of_distinct_starts(std::span<const SampledTrip> trips) {
  std::set<std::pair<VertexId, double>> starts;
  for (const SampledTrip& trip : trips)
    starts.emplace(trip.is_backward ? trip.target : trip.source, trip.depart.value);
  return static_cast<double>(starts.size()) / static_cast<double>(trips.size());
}

bool goes_by_slices(const TimedGraph& graph, const SampledTrip& trip, Multiplier value_of_time) {
  if (!trip.is_window || trip.has_rules) return false;
  const Traffic traffic(graph.network(), trip.depart);
  return do_tolls_swing(graph, traffic, traffic.with_tolerance(traffic.to_local(trip.deadline)),
                        value_of_time);
}

}  // namespace

Preprocessing::Preprocessing(const TimedGraph& graph, std::optional<Criteria> criteria, BatchSample sample,
                             InstructionSet instruction_set, ArrayStore* store)
    : instructions(instruction_set),
      all_hours{choose_multipliers(graph, sample.value_of_time), true, {}},
      graph_(graph),
      criteria_(criteria) {
  if (!criteria) return;
  const TimedCore& made = core.emplace(core_of(graph, *criteria, store));
  if (made.hierarchy.size() == 0) return;
  const auto customise = [&] {
    LaneWorkspace workspace;
    return customise_lanes(
        made.hierarchy, made.topology(),
        [&](RowId row, Lanes& lanes) { all_hours.weigh(made.arc_of(row), lanes); }, instructions, workspace);
  };
  const auto keep = [&](const std::string& name, const std::function<LaneMetric()>& make) {
    return store != nullptr ? store->find_or_build(name, make) : make();
  };
  const std::string name = stored_name_of(*criteria);
  all_hours.shortcuts =
      keep(sample.value_of_time.value == 0
               ? name + "/all_hours"
               : "batch/paid/" + name + "/" +
                     std::to_string(std::bit_cast<std::uint64_t>(sample.value_of_time.value)),
           customise);
  std::vector<SearchStart> starts;
  for (const SampledTrip& trip : sample.trips) {
    if (trip.is_window && !trip.needs_fastest) continue;
    starts.push_back({trip.source, trip.target, trip.depart, trip.is_backward});
  }
  const double rows_each =
      sample.batch_size / static_cast<double>(std::max<std::size_t>(sample.trips.size(), 1));
  hours = choose_hour_metrics(graph, made, all_hours, starts, rows_each, instructions,
                              [&](const std::string& hours_name, const auto& make) {
                                return keep("batch/hours/" + name + "/" + hours_name, make);
                              });
}

const TollTable& Preprocessing::toll_table() const {
  std::call_once(has_toll_table_, [&] { toll_table_.emplace(graph_); });
  return *toll_table_;
}

std::optional<Criteria> criteria_for(const TimedGraph& graph, BatchSample sample) {
  std::optional<Criteria> criteria;
  for (const SampledTrip& trip : sample.trips) {
    if (trip.has_rules || (trip.is_window && !goes_by_slices(graph, trip, sample.value_of_time)))
      return Criteria::cost_and_time;
    if (!trip.is_window || trip.needs_fastest) criteria = Criteria::time;
  }
  return criteria;
}

bool is_core_worthwhile(const TimedGraph& graph, BatchSample sample) {
  // Beyond the order, and in the units of cost_model.hpp. Real maps take less than this, and generated ones
  // more.
  constexpr double contraction_per_vertex = 4;
  const double price =
      cost_model::hierarchy(graph.topology(), contraction_per_vertex) / cost_model::settled_vertex;
  if (sample.batch_size * cost_model::searches_per_window * static_cast<double>(graph.vertex_count()) <=
      price)
    return false;
  const double sharing = share_of_distinct_starts(sample.trips);
  const std::size_t trials = std::min(most_trials, sample.trips.size() / most_trials + 1);
  EarliestArrivals search(graph);
  double work = 0;
  for (std::size_t trial = 0; trial < trials; ++trial) {
    const SampledTrip& trip = sample.trips[trial * sample.trips.size() / trials];
    const Traffic traffic(graph.network(), trip.depart);
    Allowance allowance;
    search.start(traffic, trip.source);
    if (!search.reach(trip.target, allowance)) continue;
    const double searches = !goes_by_slices(graph, trip, sample.value_of_time) && trip.is_window
                                ? cost_model::searches_per_window
                            : trip.is_window && !trip.needs_fastest ? 0
                                                                    : sharing;
    work += static_cast<double>(search.reached_count()) * searches;
    if (work * sample.batch_size > price * static_cast<double>(trials)) return true;
  }
  return false;
}

bool do_tolls_swing(const TimedGraph& graph, const Traffic& traffic, Instant deadline,
                    Multiplier value_of_time) {
  const std::span<const TimedArc> sample = graph.sample();
  double least = 0;
  double usual = 0;
  for (std::size_t index = 0; index < sample.size(); index += sample.size() / arcs_to_gauge + 1) {
    const TimedArc& arc = sample[index];
    const Cost at_start = traffic.least_cost(arc, traffic.start(), traffic.start());
    if (!at_start.is_finite()) continue;
    least += value_of_time.weigh({traffic.least_cost(arc, traffic.start(), deadline), arc.time});
    usual += value_of_time.weigh({at_start, arc.time});
  }
  return least < usual * steady_share;
}

}  // namespace pathmill::timed
