#include "kernels/roads/timed/potentials/preprocess.hpp"

#include <set>

#include "kernels/roads/hierarchy/cost_model.hpp"
#include "kernels/roads/timed/fastest_routes.hpp"
#include "kernels/roads/timed/potentials/choose_multipliers.hpp"
#include "kernels/roads/timed/potentials/hour_groups.hpp"
#include "kernels/roads/timed/snapshots/choose_snapshots.hpp"

namespace pathmill::timed {
namespace {

// A trip settles about this many vertices, times the square of its hops and the share that its bounds miss:
// the band of vertices that A* cannot rule out grows in both length and width.
constexpr double settled_per_gap = 5;

constexpr std::size_t most_trials = 8;
constexpr std::size_t most_customisations = 12;
constexpr std::size_t customisation_memory = std::size_t{1} << 30;

double share_of_distinct_starts(std::span<const SampledTrip> trips) {
  std::set<std::pair<VertexId, double>> starts;
  for (const SampledTrip& trip : trips)
    starts.emplace(trip.is_backward ? trip.target : trip.source, trip.depart.value);
  return static_cast<double>(starts.size()) / static_cast<double>(trips.size());
}

std::size_t bytes_of(const LaneMetric& metric) {
  return (metric.up.upper.size() + metric.down.upper.size()) * (sizeof(Lanes) + sizeof(Rank));
}

RouteSurvey survey_routes(const TimedGraph& graph, const Preprocessing& preprocessing,
                          std::span<const SampledTrip> trips) {
  RouteSurvey survey;
  FastestRoutes fastest(graph, preprocessing);
  for (std::size_t index = 0; index < trips.size(); index += trips.size() / most_survey_routes + 1) {
    const Traffic traffic(graph.network(), trips[index].depart);
    Allowance allowance;
    fastest.start(traffic, trips[index].source, 1);
    const std::optional<Schedule> route = fastest.solve(trips[index].target, allowance).best;
    if (!route) continue;
    survey.cost += route->cost;
    survey.time += route->arrive - traffic.start();
    for (const Leg& leg : route->legs) survey.arcs.push_back(graph.arc(leg.arc));
    survey.first_arc.push_back(survey.arcs.size());
  }
  return survey;
}

std::vector<Interval> likely_windows(const TimedGraph& graph, const Preprocessing& preprocessing,
                                     std::span<const SampledTrip> trips) {
  std::vector<Interval> windows;
  HierarchyPotentials bounds(preprocessing);
  for (const SampledTrip& trip : trips) {
    Instant begin = trip.depart;
    Instant end = trip.deadline;
    if (std::isfinite(trip.stretch)) {
      bounds.aim(Traffic(graph.network(), trip.depart), trip.target, Instant::never());
      const Duration time = bounds.at(trip.source).time_left() * usual_delay * trip.stretch;
      end = trip.is_backward ? trip.depart : std::min(end, trip.depart + time);
      if (trip.is_backward) begin = end - time;
    }
    if (end > begin && end < Instant::never()) windows.push_back({begin, end});
  }
  return windows;
}

// Returns the trips that need a customisation for their hours all the same.
std::vector<SampledTrip> add_snapshots(const TimedGraph& graph, const RouteSurvey& survey,
                                       std::span<const SampledTrip> trips, GroupingLimits limits,
                                       Preprocessing& preprocessing, LaneWorkspace& workspace,
                                       ArrayStore* store) {
  std::vector<SearchStart> starts;
  for (const SampledTrip& trip : trips) {
    if (!trip.is_window) starts.push_back({trip.depart, trip.is_backward});
  }
  const LaneScale scale{1 / preprocessing.lagrangian.unit(time_lane)};
  for (PlannedSnapshots& planned : choose_snapshots(graph, survey, std::move(starts), limits)) {
    LaneMetric metric = customise_for(graph, preprocessing.hierarchy.value(), planned.progress, scale,
                                      preprocessing.instructions, workspace, store);
    preprocessing.snapshots.push_back({planned.from, std::move(planned.progress), scale, std::move(metric)});
  }
  std::vector<SampledTrip> rest;
  std::copy_if(trips.begin(), trips.end(), std::back_inserter(rest), [&](const SampledTrip& trip) {
    return preprocessing.snapshots.empty() || trip.is_window || trip.has_rules;
  });
  return rest;
}

}  // namespace

bool is_hierarchy_worthwhile(const TimedGraph& graph, BatchSample sample) {
  const double price = cost_model::hierarchy(graph.topology(), cost_model::customisation_per_vertex) /
                       cost_model::settled_vertex;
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
    work += static_cast<double>(search.reached_count()) *
            (trip.is_window ? cost_model::searches_per_window : sharing);
    if (work * sample.batch_size > price * static_cast<double>(trials)) return true;
  }
  return false;
}

Preprocessing preprocess(const TimedGraph& graph, std::optional<Hierarchy> hierarchy, BatchSample sample,
                         InstructionSet instructions, ArrayStore* store) {
  Preprocessing preprocessing{choose_multipliers(graph, sample.wage), instructions, std::move(hierarchy), {}};
  if (!preprocessing.hierarchy) return preprocessing;
  LaneWorkspace workspace;
  const auto for_all_hours = [&] {
    return customise_for(graph, preprocessing, Hours(), workspace, sample.wage.value == 0 ? nullptr : store)
        .metric;
  };
  preprocessing.customisations.push_back(
      {Hours(), store != nullptr && sample.wage.value == 0
                    ? store->find_or_build("timed/all_hours", for_all_hours)
                    : for_all_hours()});
  if (!graph.has_profiles() || sample.trips.size() < most_survey_routes) return preprocessing;
  const RouteSurvey survey = survey_routes(graph, preprocessing, sample.trips);
  if (survey.arcs.empty()) return preprocessing;

  const double hops = static_cast<double>(survey.arcs.size()) / static_cast<double>(survey.route_count());
  const double trips_per_sample = sample.batch_size / static_cast<double>(sample.trips.size());
  const double price = cost_model::customisation_per_vertex / cost_model::settled_vertex *
                       static_cast<double>(graph.vertex_count());
  GroupingLimits limits{
      std::min(most_customisations, customisation_memory / sample.view_count /
                                        (bytes_of(preprocessing.customisations[0].metric) + 1)),
      price / (settled_per_gap * hops * hops * trips_per_sample)};
  const std::vector<SampledTrip> rest =
      add_snapshots(graph, survey, sample.trips, limits, preprocessing, workspace, store);
  limits.most_groups -= preprocessing.snapshots.size();
  std::vector<Customisation> sharper;
  for (Hours& hours :
       group_hours(graph.network(), survey, likely_windows(graph, preprocessing, rest), limits))
    sharper.push_back(customise_for(graph, preprocessing, std::move(hours), workspace, store));
  sharper.push_back(std::move(preprocessing.customisations.back()));
  preprocessing.customisations = std::move(sharper);
  return preprocessing;
}

}  // namespace pathmill::timed
