#include "kernels/roads/itinerary/tour_search.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace pathmill::itinerary {
namespace {

// A search that needs more labels than this gets a rough schedule first, to show if the allowance runs out.
constexpr std::size_t labels_of_an_easy_search = 200'000;

// One that takes more than this is not about to find the fastest route within range.
constexpr std::size_t labels_of_a_direct_trip = 5'000;

}  // namespace

Itinerary TourSearch::solve(const Terrain& terrain, const timed::Traffic& traffic, const Vehicle& vehicle,
                            std::span<const Stop> stops, CoreLegs* core_legs, Allowance& allowance) {
  core_legs_ = core_legs;
  allowance_ = &allowance;
  Itinerary relaxed = solve_under({terrain, traffic, vehicle}, stops);

  if (!relaxed.waits_on_the_road) return relaxed;
  Itinerary strict = solve_under({terrain, traffic, vehicle, false}, stops);
  if (!strict.is_proved) strict.earliest_end = std::max(strict.earliest_end, relaxed.earliest_end);
  return strict;
}

Itinerary TourSearch::solve_under(Journey journey, std::span<const Stop> stops) {
  Journey unburdened = journey;
  unburdened.vehicle.breaks = {};
  unburdened.vehicle.battery = {};
  std::vector<Reason> misses(stops.size(), Reason::none);
  Best best;
  std::optional<Itinerary> spared;
  // Under tight bounds, a single trip needs the route without its resources only to say why it has no
  // schedule.
  if (journey.vehicle.has_resources() && stops.size() == 2 && !journey.terrain.has_traffic()) {
    journey.stops = {stops.data(), &stops[1]};
    best = in_one_search(journey);
  }
  while (!best.arrival && !allowance_->is_halted()) {
    const bool has_failed = best.is_proved;
    if (has_failed && stops.size() > 2)
      misses[static_cast<std::size_t>(journey.stops[best.furthest_stop + 1] - stops.data())] =
          Reason::over_limit;
    best = leg_by_leg(unburdened, stops, misses);
    journey.stops = unburdened.stops;
    if (!journey.vehicle.has_resources() || !best.is_proved) break;
    if (has_failed && stops.size() == 2 && misses[1] == Reason::none) {
      misses[1] = Reason::over_limit;
      journey.stops.pop_back();
    } else if (spared = on_the_same_roads(journey, unburdened, best); spared) {
      break;
    }
    const double unburdened_end =
        journey.stops.size() == unburdened.stops.size() ? best.earliest_end : -HUGE_VAL;
    best = in_one_search(journey);
    best.earliest_end = std::max(best.earliest_end, unburdened_end);
  }
  if (!spared && best.arrival && best.is_proved && journey.stops.size() > 2)
    reach_each_stop_early(journey, best);

  Itinerary result = spared         ? std::move(*spared)
                     : best.arrival ? labels_.trace_back(*best.arrival, journey)
                                    : Itinerary{};
  result.is_proved = best.arrival && best.is_proved;
  result.earliest_end = {best.earliest_end};
  for (std::size_t stop = 0; best.arrival && stop < stops.size(); ++stop) {
    if (misses[stop] != Reason::none)
      result.visits.insert(result.visits.begin() + static_cast<std::ptrdiff_t>(stop), {misses[stop]});
  }
  return result;
}

LabelId TourSearch::start_afresh(const Journey& journey) {
  const Vehicle& vehicle = journey.vehicle;
  const double now = journey.traffic.start().value;
  const State state{now, vehicle.needs_breaks() ? vehicle.breaks.driven.value : 0,
                    vehicle.has_battery() ? -vehicle.battery.charge : 0, 0, now};
  labels_.keep_first(0);
  return labels_.add({Move::arrive, no_id<LabelId>, journey.stops.front()->place, 0}, {&state, 1});
}

// A schedule that keeps the resources, and still reaches every stop when the best one without them does.
std::optional<Itinerary> TourSearch::on_the_same_roads(const Journey& journey, const Journey& unburdened,
                                                       Best best) {
  if (journey.stops.size() == 1) return std::nullopt;
  if (journey.stops.size() > 2) reach_each_stop_early(unburdened, best);
  if (!best.is_proved) return std::nullopt;
  const std::vector<Visit> visits = labels_.trace_back(best.arrival.value(), unburdened).visits;
  std::vector<RowId> rows;
  for (const Visit& visit : visits) {
    for (const timed::Leg& step : visit.steps) rows.push_back(journey.terrain.graph().row_of(step.arc));
  }
  std::ranges::sort(rows);
  Journey confined = journey;
  confined.vehicle.avoids = [&](RowId row) { return !std::ranges::binary_search(rows, row); };
  std::vector<LabelId> arrivals{start_afresh(confined)};
  for (std::size_t stop = 1; stop < visits.size() && !arrivals.empty(); ++stop)
    arrivals = run(confined, {arrivals, stop, Seek::all, visits[stop].arrive.value, labels_of_an_easy_search})
                   .labels;
  if (arrivals.empty()) return std::nullopt;
  return labels_.trace_back(arrivals.front(), confined);
}

// Gives up where the bounds turn out loose, since labels that have chosen different chargers then abound.
Arrivals TourSearch::from_charger_to_charger(const Journey& journey, Pass pass) {
  const Battery& battery = journey.vehicle.battery;
  if (search_.first_leg(journey).energy <= battery.charge - battery.reserve) {
    Pass direct = pass;
    direct.most_labels = labels_of_a_direct_trip;
    if (Arrivals found = run(journey, direct); found.is_complete) return found;
    labels_.keep_first(1);
  }
  pass.chooses_chargers = true;
  // The bounds know nothing of what a vehicle avoids. Otherwise the search without choosing is harder still.
  if (!journey.vehicle.avoids) pass.most_labels *= 10;
  return run(journey, pass);
}

TourSearch::Best TourSearch::in_one_search(const Journey& journey) {
  const LabelId start = start_afresh(journey);
  if (journey.stops.size() == 1) return {start, true, journey.traffic.start().value};
  Pass pass{{start}, journey.stops.size() - 1, Seek::earliest};
  // Waiting out a jam to save driving makes many labels, most of which a rough schedule rules out.
  const bool gains_by_waiting = journey.terrain.has_traffic() && journey.vehicle.needs_breaks();
  pass.most_labels = gains_by_waiting ? labels_of_a_direct_trip : labels_of_an_easy_search;
  const bool has_tight_bounds = pass.last_stop == 1 && journey.vehicle.has_battery() &&
                                !journey.vehicle.needs_breaks() && journey.terrain.has_hops() &&
                                !journey.terrain.has_traffic();
  Arrivals found = has_tight_bounds ? from_charger_to_charger(journey, pass) : run(journey, pass);
  Best best{.earliest_end = found.earliest_end};
  if (!found.is_complete && !allowance_->is_halted()) {
    labels_.keep_first(1);
    pass.is_rough = true;
    pass.most_labels = 20 * labels_of_an_easy_search;
    if (const Arrivals rough = run(journey, pass); !rough.labels.empty()) best.arrival = rough.labels.front();
    if (!best.arrival) labels_.keep_first(1);
    const double due =
        best.arrival ? clearly_before(labels_.lower_corner_of(*best.arrival)[clock], journey) : HUGE_VAL;
    found = run(journey, {{start}, pass.last_stop, Seek::earliest, due});
  }
  if (!found.labels.empty()) best.arrival = found.labels.front();
  best.is_proved = found.is_complete;
  best.furthest_stop = found.furthest_stop;
  best.earliest_end = best.is_proved && best.arrival ? labels_.lower_corner_of(*best.arrival)[clock]
                                                     : std::max(best.earliest_end, found.earliest_end);
  return best;
}

// For one stop after the other: if some arrival there is earlier than the best schedule's, and can still end
// in time, the earliest such takes over. The later stops are then reached from the arrivals that are no later
// than it.
void TourSearch::reach_each_stop_early(const Journey& journey, Best& best) {
  const std::size_t last_stop = journey.stops.size() - 1;
  std::vector<Visit> visits = labels_.trace_back(best.arrival.value(), journey).visits;
  const auto is_earliest = [&](std::size_t stop) {
    return earliest_[stop] >= clearly_before(visits[stop].arrive.value, journey);
  };
  const double due = std::max(visits.back().arrive, journey.stops.back()->opens).value;
  std::size_t open_until = last_stop;  // no stop from here on can be reached any sooner
  const auto find_last_open = [&] {
    for (open_until = last_stop + 1; open_until > 1 && is_earliest(open_until - 1);) --open_until;
  };
  find_last_open();
  if (!journey.vehicle.has_resources()) {
    if (open_until > 1 && rigid_from_ > 1) take_earliest_that_can_finish(journey, due, best);
    return;
  }
  std::vector<LabelId> starts{LabelId{}};
  for (std::size_t stop = 1; stop < open_until && !starts.empty(); ++stop) {
    const Arrivals found = run(journey, {starts, stop, Seek::all, visits[stop].arrive.value});
    std::vector<LabelId> sooner =
        cut_off_after(found.labels, clearly_before(visits[stop].arrive.value, journey), true, journey);
    if (const std::optional<LabelId> better = finish_by(journey, std::move(sooner), due);
        better && !allowance_->is_halted()) {
      best.arrival = better;
      visits = labels_.trace_back(*better, journey).visits;
      find_last_open();
    }
    if (allowance_->is_halted()) break;
    starts = cut_off_after(found.labels, visits[stop].arrive.value, false, journey);
  }
  best.is_proved = !allowance_->is_halted();
}

// The arrival at the last stop by `due` that has the least mark.
std::optional<LabelId> TourSearch::finish_by(const Journey& journey, std::vector<LabelId> starts,
                                             double due) {
  const std::size_t last_stop = journey.stops.size() - 1;
  if (!starts.empty() && labels_[starts.front()].stop < last_stop)
    starts = run(journey, {starts, last_stop, Seek::least_mark, due}).labels;
  if (starts.empty()) return std::nullopt;
  return *std::min_element(starts.begin(), starts.end(), [&](LabelId a, LabelId b) {
    const State one = labels_.lower_corner_of(a);
    const State other = labels_.lower_corner_of(b);
    return std::tie(one[mark], one[clock]) < std::tie(other[mark], other[clock]);
  });
}

// Copies of the arrivals with only their states up to `time`. A marked state remembers its time.
std::vector<LabelId> TourSearch::cut_off_after(std::span<const LabelId> arrivals, double time,
                                               bool are_marked, const Journey& journey) {
  std::vector<LabelId> copies;
  for (const LabelId id : arrivals) {
    const std::span<const State> states = labels_.corners_of(id);
    Corners corners(states.begin(), states.end());
    keep_up_to(corners, clock, time, roundings_allowed * journey.rounding_near(time)[clock]);
    if (corners.empty()) continue;
    drop_needless(corners, true, journey.rounding_near(time));
    for (State& state : corners) state[mark] = are_marked ? state[clock] - journey.traffic.start().value : 0;
    Label copy = labels_[id];
    copy.parent = id;
    copies.push_back(labels_.add(copy, corners));
  }
  return copies;
}

}  // namespace pathmill::itinerary
