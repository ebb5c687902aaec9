#include "kernels/timed/bounds/outlook_plan.hpp"

#include <set>

#include "kernels/timed/bounds/hour_groups.hpp"
#include "kernels/timed/fastest_routes.hpp"

namespace pathmill::timed {
namespace {

// Rough work, in vertices settled by a plain search.
constexpr double hierarchy_work_per_vertex = 50;
constexpr double forecast_work_per_vertex = 10;
constexpr double window_work_per_vertex = 4;
constexpr double work_per_gap = 5;  // times the square of a route's hops, and the share that its bounds miss

constexpr std::size_t most_trials = 8;
constexpr std::size_t most_survey_routes = 24;
constexpr std::size_t most_forecasts = 12;
constexpr std::size_t forecast_memory = std::size_t{1} << 30;

double share_of_distinct_starts(std::span<const SampledTrip> trips) {
  std::set<std::pair<VertexId, double>> starts;
  for (const SampledTrip& trip : trips) starts.emplace(trip.source, trip.depart.value);
  return static_cast<double>(starts.size()) / static_cast<double>(trips.size());
}

std::size_t bytes_of(const LaneMetric& metric) {
  return (metric.up.upper.size() + metric.down.upper.size()) * (sizeof(Lanes) + sizeof(Rank));
}

RouteSurvey survey_routes(const TimedGraph& graph, const Outlook& outlook,
                          std::span<const SampledTrip> trips) {
  RouteSurvey survey;
  FastestRoutes fastest(graph, outlook);
  for (std::size_t index = 0; index < trips.size(); index += trips.size() / most_survey_routes + 1) {
    const Traffic traffic(graph.network(), trips[index].depart);
    Allowance allowance;
    fastest.start(traffic, trips[index].source, 1);
    const std::optional<Schedule> route = fastest.solve(trips[index].target, allowance).best;
    if (!route) continue;
    ++survey.route_count;
    survey.cost += route->cost;
    survey.time += route->arrive - traffic.start();
    for (const Leg& leg : route->legs) survey.arcs.push_back(graph.arc(leg.arc));
  }
  return survey;
}

std::vector<Interval> likely_windows(const TimedGraph& graph, const Outlook& outlook,
                                     std::span<const SampledTrip> trips) {
  std::vector<Interval> windows;
  ForecastBounds bounds(outlook);
  for (const SampledTrip& trip : trips) {
    Instant end = trip.deadline;
    if (std::isfinite(trip.stretch)) {
      bounds.aim(Traffic(graph.network(), trip.depart), trip.target, Instant::never());
      end = std::min(end, trip.depart + bounds.at(trip.source).time_left() * usual_delay * trip.stretch);
    }
    if (end > trip.depart && end < Instant::never()) windows.push_back({trip.depart, end});
  }
  return windows;
}

}  // namespace

bool is_hierarchy_worthwhile(const TimedGraph& graph, BatchSample sample) {
  const double price = hierarchy_work_per_vertex * static_cast<double>(graph.vertex_count());
  if (sample.batch_size * window_work_per_vertex <= hierarchy_work_per_vertex) return false;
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
    work += static_cast<double>(search.reached_count()) * (trip.is_window ? window_work_per_vertex : sharing);
    if (work * sample.batch_size > price * static_cast<double>(trials)) return true;
  }
  return false;
}

Outlook plan_outlook(const TimedGraph& graph, std::optional<Hierarchy> hierarchy, BatchSample sample,
                     InstructionSet instructions) {
  Outlook outlook{Blends(graph), instructions, std::move(hierarchy), {}};
  if (!outlook.hierarchy) return outlook;
  LaneWorkspace workspace;
  outlook.forecasts.push_back(make_forecast(graph, outlook, Hours(), workspace));
  if (!graph.has_profiles() || sample.trips.size() < most_survey_routes) return outlook;
  const RouteSurvey survey = survey_routes(graph, outlook, sample.trips);
  if (survey.arcs.empty()) return outlook;

  const double hops = static_cast<double>(survey.arcs.size()) / static_cast<double>(survey.route_count);
  const double trips_per_sample = sample.batch_size / static_cast<double>(sample.trips.size());
  const double price = forecast_work_per_vertex * static_cast<double>(graph.vertex_count());
  const GroupingLimits limits{
      std::min(most_forecasts, forecast_memory / (bytes_of(outlook.forecasts[0].metric) + 1)),
      price / (work_per_gap * hops * hops * trips_per_sample)};
  std::vector<Forecast> sharper;
  for (Hours& hours :
       group_hours(graph.network(), survey, likely_windows(graph, outlook, sample.trips), limits))
    sharper.push_back(make_forecast(graph, outlook, std::move(hours), workspace));
  sharper.push_back(std::move(outlook.forecasts.back()));
  outlook.forecasts = std::move(sharper);
  return outlook;
}

}  // namespace pathmill::timed
