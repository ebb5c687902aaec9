#include "jobs/roads/itinerary/itinerary_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "jobs/roads/itinerary/itinerary_solver.hpp"
#include "jobs/roads/itinerary/vehicle_rules.hpp"
#include "jobs/roads/routes/route_adapter.hpp"
#include "jobs/roads/timed/step_totals.hpp"
#include "jobs/roads/timed/timed_adapter.hpp"
#include "jobs/roads/timed/trip_rules.hpp"
#include "kernels/roads/itinerary/stops.hpp"

namespace pathmill {
namespace {

using enum list_columns::PauseColumn;
using list_columns::PauseColumn;

double leeway_near(double value) {
  return 2e-6 + 1e-9 * std::min(std::abs(value), 1e5) + 1e-15 * std::abs(value);
}
bool is_about(double value, double expected) { return std::abs(value - expected) <= leeway_near(expected); }

// The standing before the first step, and that before the others.
std::pair<double, double> pause_lengths(const Answer& answer) {
  std::pair<double, double> lengths{};
  for (std::size_t pause = 0; pause < answer.lists.size(List::pauses); ++pause)
    (answer.lists.cell(List::pauses, pause, pause_step) == 0 ? lengths.first : lengths.second) +=
        answer.lists.cell(List::pauses, pause, pause_length);
  return lengths;
}

}  // namespace

std::string ItineraryCheck::fault_of(const Query& query, const Answer& answer) {
  if (!charging_rates_) charging_rates_ = charging_rates(network_);
  const itinerary::Vehicle vehicle = vehicle_of(query, network_);
  const double start = query.fields.number_or(Field::depart, 0);
  const VertexId origin = query.tour == nullptr ? query.source : query.tour->stops.front().place;
  Progress fresh{origin, start, start, vehicle.breaks.driven.value, vehicle.battery.charge};
  if (query.tour == nullptr) fresh.leaves += pause_lengths(answer).first;
  Progress& progress = query.tour == nullptr ? fresh : tours_.try_emplace(query.tour, fresh).first->second;

  std::string fault = fault_of_leg(query, answer, progress);
  const double arrive = progress.leaves + answer.time.value;
  const double elapsed = (std::isnan(answer.arrive.value) ? arrive : answer.arrive.value) - start;
  if (fault.empty() && vehicle.has_resources() &&
      !(std::abs(answer.figures[Figure::elapsed] - elapsed) <= leeway_near(start + elapsed)))
    fault = fmt::format("{} has elapsed, not {}", elapsed, answer.figures[Figure::elapsed]);
  if (fault.empty() && vehicle.has_battery() &&
      !is_about(answer.figures[Figure::arrive_charge], progress.charge))
    fault = fmt::format("it arrives with a charge of {}, not {}", progress.charge,
                        answer.figures[Figure::arrive_charge]);
  if (query.tour == nullptr) return fault;
  if (fault.empty()) fault = fault_of_stop(query, answer, progress);
  if (!answer.steps.empty()) progress.standing_since = answer.arrive.value;
  progress.place = query.target;
  progress.leaves = answer.depart.value;
  if (query.id == query.tour->stops.back().row) tours_.erase(query.tour);
  return fault;
}

std::string ItineraryCheck::fault_of_leg(const Query& query, const Answer& answer, Progress& progress) {
  if (answer.steps.empty()) {
    if (progress.place != query.target) return "it has no step, and does not start at its target";
    return answer.hops == 0 && answer.cost.value == 0 && is_about(answer.time.value, 0)
               ? ""
               : "it has no step, and yet a cost or a time";
  }
  if (answer.departures.size() != (query.fields.has(Field::depart) ? answer.steps.size() : 0))
    return "not every step has a departure time";
  const EdgeTable& edges = network_.edges.value();
  std::vector<Heading> leg;
  for (const Step& step : answer.steps) {
    if (index_of(step.row) >= edges.size()) return "a step names a row that /edges does not have";
    leg.push_back(heading_to(edges, step.row, step.vertex));
  }
  Turn turn{};
  std::string fault = fault_of_turn(progress, leg, turn);
  if (fault.empty()) fault = fault_of_route(query, answer, progress, turn);
  if (fault.empty()) fault = fault_of_resources(query, answer, turn, progress);
  progress.last_leg = std::move(leg);
  return fault;
}

std::string ItineraryCheck::fault_of_stop(const Query& query, const Answer& answer,
                                          const Progress& progress) const {
  const TourStop& stop = *std::ranges::lower_bound(query.tour->stops, query.id, {}, &TourStop::row);
  const double arrive = answer.arrive.value;
  if (!is_about(arrive, progress.leaves + answer.time.value))
    return fmt::format("it left the stop before at {}, so its time is not {}", progress.leaves,
                       answer.time.value);
  const double served = std::max(arrive, stop.opens.value) + stop.service.value;
  const bool may_rest = (query.fields.given() & resource_fields) != 0;
  if (!(answer.depart.value >= served - leeway_near(served)) ||
      (!may_rest && !is_about(answer.depart.value, served)))
    return fmt::format("its service ends at {}, and it departs at {}", served, answer.depart.value);
  const auto is_excess = [&](Figure figure, double excess) {
    return std::abs(answer.figures[figure] - std::max(0.0, excess)) <= leeway_near(arrive);
  };
  if (!is_excess(Figure::wait, stop.opens.value - arrive))
    return "its wait is not the time until arrive_after";
  return is_excess(Figure::late_by, arrive - stop.due.value) ? ""
                                                             : "its late_by is not the time since arrive_by";
}

std::string ItineraryCheck::fault_of_turn(const Progress& progress, const std::vector<Heading>& leg,
                                          Turn& turn) {
  if (progress.last_leg.empty() || !network_.turns) return {};
  if (!exits_) exits_.emplace(network_);
  const bool is_along_an_edge = index_of(progress.place) >= network_.vertex_count;
  turn = itinerary::turn_at_stop(network_, &*exits_, progress.last_leg.back(), leg.front(), is_along_an_edge);
  if (turn.is_banned()) return "the turn at the stop before is banned";
  const TurnRules& rules = *network_.turns;
  const auto is_access_only = [&](Heading heading) {
    return !rules.is_access_only.empty() && rules.is_access_only[row_of(heading)] != 0;
  };
  if (is_along_an_edge || !network_.vertices.is_passable(progress.place) || is_access_only(turn.from) ||
      is_access_only(turn.to))
    return {};
  std::vector<Heading> route = progress.last_leg;
  route.insert(route.end(), leg.begin(), leg.end());
  for (const std::vector<Heading>& banned : rules.banned_sequences) {
    if (std::find(banned.begin(), banned.end(), turn.to) != banned.end() &&
        std::search(route.begin(), route.end(), banned.begin(), banned.end()) != route.end())
      return "it drives a banned sequence through the stop before";
  }
  return {};
}

std::string ItineraryCheck::fault_of_route(const Query& query, const Answer& answer, const Progress& progress,
                                           const Turn& turn) {
  Query trip = leg_of(query, progress.place, query.target, Instant{progress.leaves} + turn.time);
  Answer plain = answer;
  plain.cost = answer.cost - turn.cost;
  if (answer.departures.empty()) {
    trip.fields.set(Field::depart, not_given);
    plain.time = answer.time - turn.time - Duration{pause_lengths(answer).second};
    // Taking the pauses off again leaves a trace, which the check of a route would not pass over.
    Duration driving;
    const std::vector<Totals> totals = totals_of_steps(network_, answer);
    for (std::size_t step = 0; step < totals.size(); ++step)
      driving += totals[step].time + turn_before(network_, answer.steps, step).time;
    if (is_about(plain.time.value, driving.value)) plain.time = driving;
    if (!routes_) routes_ = make_route_adapter(network_, {}, batch_, Clock::followed);
    return routes_->verify(trip, plain);
  }
  if (query.tour != nullptr) {
    plain.depart = answer.departures.front();
    plain.time = answer.arrive - plain.depart;
  }
  if (!timed_) timed_ = make_timed_adapter(network_, {}, batch_);
  trip.fields.set(Field::wait_at, not_given);  // a pause is no wait, so the waits are checked with the pauses
  return timed_->verify(trip, plain);
}

std::string ItineraryCheck::fault_of_resources(const Query& query, const Answer& answer, const Turn& turn,
                                               Progress& progress) const {
  const itinerary::Vehicle vehicle = vehicle_of(query, network_);
  const itinerary::Battery& battery = vehicle.battery;
  Answer plain = answer;
  plain.cost = answer.cost - turn.cost;
  const std::vector<Totals> totals = totals_of_steps(network_, plain);
  if (totals.size() != answer.steps.size()) return "its steps do not add up to its cost and arrival";
  const std::span<const double> stops = stops_of(network_);
  const auto cell = [&](std::size_t pause, PauseColumn column) {
    return answer.lists.cell(List::pauses, pause, column);
  };

  std::size_t pause = 0;
  double since = progress.standing_since;
  for (std::size_t step = 0; step < totals.size(); ++step) {
    const VertexId here = step == 0 ? progress.place : answer.steps[step - 1].vertex;
    const bool is_rest_stop = index_of(here) < stops.size() && stops[index_of(here)] == 1;
    const double turning = (step == 0 ? turn : turn_before(network_, answer.steps, step)).time.value;
    const bool pauses =
        pause < answer.lists.size(List::pauses) && cell(pause, pause_step) == static_cast<double>(step);
    const double length = pauses ? cell(pause, pause_length) : 0;
    const double sets_off = !answer.departures.empty() ? answer.departures[step].value - turning
                            : step == 0                ? progress.leaves
                                                       : since + length;
    const double leeway = leeway_near(sets_off);
    if (!(length >= 0 && since + length <= sets_off + leeway))
      return fmt::format("there is no time for the pause before step {}", step);
    const bool may_wait = vehicle.waiting == itinerary::Waiting::anywhere ||
                          (vehicle.waiting == itinerary::Waiting::at_rest_stops && is_rest_stop);
    if (step > 0 && !pauses && !may_wait && here != answer.source && sets_off > since + leeway)
      return fmt::format("it waits before step {}, where wait_at forbids it", step);

    if (pauses) {
      const double rate = vehicle.has_battery() && index_of(here) < charging_rates_->size()
                              ? (*charging_rates_)[index_of(here)]
                              : 0;
      const double charged = cell(pause, pause_charged);
      if (!(charged >= 0 && charged <= rate * std::max(0.0, length - battery.plug_time.value + leeway)) ||
          progress.charge + charged > battery.capacity + leeway_near(battery.capacity))
        return fmt::format("it cannot charge {} before step {}", charged, step);
      progress.charge += charged;
      if (cell(pause, pause_is_break) != 0) {
        if (length < vehicle.breaks.length.value - leeway || !(step == 0 || is_rest_stop || rate > 0))
          return fmt::format("the pause before step {} is too short for a break, or at no stop", step);
        progress.driven = 0;
      }
      ++pause;
    }
    since = sets_off + turning + totals[step].time.value;
    progress.driven += turning + totals[step].time.value;
    if (progress.driven > vehicle.breaks.max_driving.value + leeway)
      return fmt::format("after step {} it has driven {} without a break", step, progress.driven);
    if (!vehicle.has_battery()) continue;
    const double energy = energy_column(network_)->numbers[index_of(answer.steps[step].row)];
    progress.charge = std::min(
        battery.capacity, progress.charge - (std::isnan(energy) ? 0 : energy * answer.share_of_step(step)));
    if (progress.charge < battery.reserve - leeway_near(battery.capacity))
      return fmt::format("after step {} its charge is {}, below the reserve", step, progress.charge);
  }
  return pause == answer.lists.size(List::pauses) ? "" : "a pause comes before no step";
}

}  // namespace pathmill
