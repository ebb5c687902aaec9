#include "io/tables/cells/time_scale.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/files/errors.hpp"
#include "io/tables/table.hpp"

namespace pathmill {

TimeScale::TimeScale(const TimeFrame& frame) {
  if (!frame.unit.empty()) set_unit(frame.unit);
  set_zone(frame.zone);
  frame_.unit_came_from_dates = frame.unit_came_from_dates;
}

void TimeScale::set_unit(const std::string& unit) {
  unit_seconds_ = parse_seconds(unit).value_or(0);
  if (unit_seconds_ < 1e-9 || unit_seconds_ > 1e9) {
    throw InputError(fmt::format("the time unit {} is unknown; write s, min, h, d or a duration such as 20s",
                                 in_quotes(unit)));
  }
  frame_.unit = unit;
}

void TimeScale::set_zone(const std::string& zone) {
  const auto found = TimeZone::find(zone);
  if (!found) {
    throw InputError(
        fmt::format("the time zone {} is unknown; write a name such as Europe/Paris, which needs "
                    "the package tzdata, or an offset such as +01:00",
                    in_quotes(zone)));
  }
  zone_ = *found;
  frame_.zone = zone;
}

void TimeScale::count_dates_in_seconds() {
  set_unit("s");
  frame_.unit_came_from_dates = true;
}

void TimeScale::suggest_zone(const std::string& zone) {
  if (frame_.zone.empty() && !zone.empty()) set_zone(zone);
}

double TimeScale::to_units(double seconds) const {
  // 0.001 is not a double, but 1000 is.
  const double rate = 1 / unit_seconds_;
  const bool has_whole_rate = rate > 1 && std::abs(rate - std::round(rate)) < 1e-12 * rate;
  return has_whole_rate ? seconds * std::round(rate) : seconds / unit_seconds_;
}

std::optional<double> TimeScale::utc_seconds(const Value& date) const {
  return date.form == Value::Form::utc_date ? date.number : zone_.to_utc(date.number);
}

TimeForm time_form_of(const Value& value) {
  if (value.form == Value::Form::utc_date) return TimeForm::zoned_date;
  if (value.form == Value::Form::local_date) return TimeForm::date;
  return value.form == Value::Form::clock ? TimeForm::clock : TimeForm::number;
}

}  // namespace pathmill
