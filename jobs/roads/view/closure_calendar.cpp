#include "jobs/roads/view/closure_calendar.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <utility>

#include "kernels/model/profile_sums.hpp"

namespace pathmill {
namespace {

constexpr double week_seconds = 7 * day_seconds;

double unit_seconds_of(const Network& network) { return network.plain().rules->unit_seconds; }

// Profiles that follow dates count their times from 1970, and so does a view of them.
bool repeats(const Network& network) {
  return network.period || network.cost_profiles.size() + network.time_profiles.size() == 0;
}

double period_seconds(const Network& network) {
  return network.period ? std::round(network.period->value * unit_seconds_of(network) * 1e3) / 1e3
                        : day_seconds;
}

// The least multiple of the network's period that is whole days, and at least so long.
double whole_periods(const Network& network, double seconds) {
  const double period = period_seconds(network);
  const double step = std::max(period, day_seconds);  // the import has seen to it that one divides the other
  return std::ceil(seconds / step) * step;
}

std::vector<SecondSpan> closed_spans(const ClosureRule& rule, const VehicleSize& size,
                                     const DaysInView& days) {
  const bool has_date = !std::isnan(days.origin);
  const double origin = has_date ? days.origin : 0;
  const std::vector<SecondSpan> daily = has_date ? std::vector<SecondSpan>() : rule.closed_on_any_day(size);
  std::vector<SecondSpan> spans;
  for (auto day = static_cast<LocalDay>(std::floor((origin + days.first) / day_seconds));; ++day) {
    const double midnight = static_cast<double>(day) * day_seconds - origin;
    if (midnight >= days.end) break;
    for (const SecondSpan span : has_date ? rule.closed_on(day, size) : daily)
      spans.push_back({std::max(days.first, midnight + span.start), std::min(days.end, midnight + span.end)});
  }
  join_spans(spans);
  return spans;
}

// `period` is 0 if the tolls do not repeat. Both it and the spans are in seconds.
std::vector<ProfilePoint> tolls_of(std::vector<SecondSpan> spans, double period, double unit_seconds) {
  for (std::size_t span = spans.size(); period > 0 && span-- > 0;) {
    const double shift = std::floor(spans[span].start / period) * period;
    const double end = spans[span].end - shift;
    spans[span] = {spans[span].start - shift, std::min(end, period)};
    spans.push_back({0, end - period});
  }
  join_spans(spans);
  std::vector<ProfilePoint> points;
  if (period == 0 && !spans.empty()) points.push_back({{(spans[0].start - day_seconds) / unit_seconds}, 0});
  if (period > 0 && !spans.empty() && spans[0].start > 0) points.push_back({{0}, 0});
  for (const SecondSpan span : spans) {
    points.push_back({{span.start / unit_seconds}, INFINITY});
    if (span.end != period || period == 0) points.push_back({{span.end / unit_seconds}, 0});
  }
  return points;
}

}  // namespace

bool DaysInView::hold(const Network& network, const Query& query, const Answer& answer) const {
  if (open_after == 0 || query.kind == Kind::reach) return true;  // which has its whole budget in view
  const double unit = unit_seconds_of(network);
  const double latest =
      std::fmax(answer.arrive.value, query.fields.number(Field::depart) + answer.least_time.value);
  return query.kind == Kind::latest ? !(answer.depart.value * unit < first) : !(latest * unit >= end);
}

DaysInView days_in_view(const Network& network, const Query& query) {
  if (std::isnan(query.clock_origin) && repeats(network))
    return {not_given, 0, whole_periods(network, day_seconds), 0};
  const bool is_backward = query.runs_backward();
  const double anchor = query.fields.number(is_backward ? Field::arrive_by : Field::depart);
  const double second = anchor * unit_seconds_of(network);
  const double midnight = std::floor(second / day_seconds) * day_seconds;
  const double budget =
      query.kind == Kind::reach ? query.fields.number(Field::budget) * unit_seconds_of(network) : 0;
  const double length = (query.days_in_view + std::floor(budget / day_seconds)) * day_seconds;
  // The rows of one day share a view. One that is asked again gets its own, which starts at its very time, so
  // that a closure without an end that began earlier that day is seen to last.
  const double edge = query.days_in_view > Query().days_in_view
                          ? (is_backward ? std::ceil(second) : std::floor(second))
                          : midnight + (is_backward ? day_seconds : 0);
  const double first = is_backward ? edge - length : edge;
  return {query.clock_origin, first, first + length, length, is_backward};
}

DaysInView weeks_in_view(const Network& network, double origin, Instant earliest, Instant latest,
                         bool is_backward) {
  if (std::isnan(origin) && repeats(network)) return {not_given, 0, whole_periods(network, day_seconds), 0};
  const double unit = unit_seconds_of(network);
  const double length =
      whole_periods(network, (std::ceil((latest - earliest).value * unit / week_seconds) + 1) * week_seconds);
  const double first =
      is_backward ? std::ceil(latest.value * unit) - length : std::floor(earliest.value * unit);
  return {origin, first, first + length, 0, is_backward};
}

bool can_hold_days(const Network& network, const Query& query) {
  constexpr double most_points = 100e6;
  constexpr int most_days = 8192;
  const auto points =
      static_cast<double>(network.cost_profiles.points.size() + network.time_profiles.points.size());
  const double rounds = network.period ? 2 * query.days_in_view * day_seconds / period_seconds(network) : 1;
  return query.days_in_view <= most_days && points * rounds <= most_points;
}

ClosureCalendar::ClosureCalendar(const Network& network, const VehicleClass& vehicle,
                                 const DaysInView& days) {
  const RoadRules& rules = *network.plain().rules;
  const double period =
      repeats(network) ? whole_periods(network, days.end - days.first + days.open_after) : 0;
  if (period > 0) period_ = Duration{period / rules.unit_seconds};
  const SecondSpan any_trip = days.is_backward ? SecondSpan{-HUGE_VAL, days.origin + days.end}
                                               : SecondSpan{days.origin + days.first, HUGE_VAL};
  tolls_.resize(rules.rules.size());
  for (const RuleId rule : rules.rules.ids()) {
    if (!rules.rules[rule].reads_clock() || vehicle.is_always_closed(rule)) continue;
    if (!std::isnan(days.origin) && rules.rules[rule].lasts_through(any_trip)) {
      tolls_[rule] = {{{period > 0 ? 0 : days.first / rules.unit_seconds}, INFINITY}};
    } else {
      tolls_[rule] =
          tolls_of(closed_spans(rules.rules[rule], vehicle.size(), days), period, rules.unit_seconds);
    }
    if (!tolls_[rule].empty()) fmt::format_to(std::back_inserter(name_), "{}:", index_of(rule));
    for (const ProfilePoint& point : tolls_[rule])
      fmt::format_to(std::back_inserter(name_), "{}{}", point.at.value, point.value > 0 ? '-' : ' ');
  }
  if (!name_.empty()) name_ += fmt::format("every {}", period);
}

void ClosureCalendar::lay_over(Network& view) const {
  if (name_.empty()) return;
  if (view.period && period_ && view.period != period_) {
    const auto count = static_cast<std::size_t>(std::round(period_->value / view.period->value));
    for (ProfileTable* const profiles : {&view.cost_profiles, &view.time_profiles})
      *profiles = repeated_profiles(*profiles, *view.period, count);
  }
  view.period = period_;
  EdgeTable& edges = view.edges.value();
  edges.cost_profile.resize(edges.size(), no_id<ProfileId>);
  std::map<std::pair<ProfileId, RuleId>, ProfileId> sums;
  const auto add = [&](RowId row, RuleId rule) {
    if (tolls_[rule].empty()) return;
    ProfileId& profile = edges.cost_profile[row];
    const auto [sum, is_new] = sums.try_emplace({profile, rule});
    if (is_new) {
      sum->second =
          append_profile(profile == no_id<ProfileId>
                             ? tolls_[rule]
                             : summed_tolls(view.cost_profiles[profile], tolls_[rule], period_.has_value()),
                         view.cost_profiles);
    }
    profile = sum->second;
  };
  const RoadRules& rules = *view.plain().rules;
  for (const RowId row : edges.source.ids()) {
    for (auto closure = std::ranges::lower_bound(rules.closures, view.road_of(row), {}, &EdgeClosure::row);
         closure != rules.closures.end() && closure->row == view.road_of(row); ++closure)
      add(row, closure->rule);
  }
  if (!view.derivation) return;
  for (const auto& [row, sequence] : view.derivation->sequence_ends) add(row, rules.of_sequences[sequence]);
}

}  // namespace pathmill
