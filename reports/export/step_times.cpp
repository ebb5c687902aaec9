#include "reports/export/step_times.hpp"

#include <cmath>
#include <optional>

#include "io/queries/query_clock.hpp"
#include "io/tables/cells/time_text.hpp"

namespace pathmill {
namespace {

// Hides what adding and subtracting instants leaves beyond the 1e-6 to which schedules hold.
double to_schedule_precision(double value) {
  return std::abs(value) < 1e9 ? std::round(value * 1e6) / 1e6 + 0.0 : value;
}

// Where the clock began on which a query with dates met the profiles. Nothing if that followed from the
// query's own offset from UTC, which the answers do not keep.
std::optional<Duration> profile_clock_start(const NamedNetwork& named, TimeForm form, Instant depart) {
  if (form < TimeForm::date) return Duration{};
  if (form == TimeForm::zoned_date && named.time_frame.zone.empty() && named.network.period)
    return std::nullopt;
  FieldValues values;
  values[index_of(Field::depart)] = {Value::Form::utc_date,
                                     depart.value * parse_seconds(named.time_frame.unit).value_or(1)};
  return QueryClock(named).resolve(values, false).clock_start;
}

std::vector<Totals> measure(const AnswerView& view, std::size_t row, const NamedNetwork* named,
                            const Answer* route, const StepMeter& meter) {
  const std::size_t step_count = view.rows.offsets[row + 1] - view.rows.offsets[row];
  if (view.is_on_contacts(row)) return std::vector<Totals>(step_count, {Cost{1}, Duration{0}});
  if (route == nullptr) return {};
  if (route->departures.empty()) return meter(named->network, *route);
  // The profiles were read on the clock of the query's own time. Near a change of the clocks that may be
  // the one of the arrival, or the one before a late start.
  const Duration day{seconds_per_day / parse_seconds(named->time_frame.unit).value_or(1)};
  for (const Instant time : {route->depart, route->arrive, route->depart - day, route->arrive + day}) {
    const auto start = profile_clock_start(*named, view.time_form_of(row), time);
    if (!start) break;
    Answer shifted = *route;
    shifted.arrive = shifted.arrive - *start;
    for (Instant& departure : shifted.departures) departure = departure - *start;
    if (std::vector<Totals> totals = meter(named->network, shifted); !totals.empty()) return totals;
  }
  return {};
}

}  // namespace

std::vector<StepTimes> times_of_steps(const AnswerView& view, std::size_t row, const NamedNetwork* named,
                                      const Answer* route, const StepMeter& meter) {
  const std::size_t first = view.rows.offsets[row];
  std::vector<StepTimes> steps(view.rows.offsets[row + 1] - first);
  if (steps.empty()) return steps;
  const std::vector<Totals> totals = measure(view, row, named, route, meter);
  const std::optional<AnswerCells> departures = view.rows.find_steps("depart");
  double arrival = departures ? departures->number(first) : not_given;
  for (std::size_t step = 0; step < steps.size(); ++step) {
    StepTimes& times = steps[step];
    if (!totals.empty()) times.edge = totals[step];
    if (named != nullptr && named->network.turns && !view.is_on_contacts(row))
      times.turn = turn_before(named->network, route->steps, step);
    if (!departures) continue;
    times.depart = {departures->number(first + step)};
    const double wait = to_schedule_precision(times.depart.value - arrival - times.turn.time.value);
    times.wait = {wait <= 1e-6 ? 0 : wait};
    arrival = times.depart.value + times.edge.time.value;
    times.arrive = {to_schedule_precision(arrival)};
  }
  return steps;
}

}  // namespace pathmill
