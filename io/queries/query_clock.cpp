#include "io/queries/query_clock.hpp"

#include <algorithm>
#include <cmath>

#include "io/tables/cells/time_text.hpp"

namespace pathmill {

bool fits_field(const Value& value, Field field) {
  if (value.form == Value::Form::blank || value.form == Value::Form::number) return true;
  if (value.form == Value::Form::flag) return spec_of(field).type == FieldType::flag;
  if (value.form == Value::Form::percentage) return spec_of(field).type == FieldType::share;
  return value.is_time() && (is_instant(field) || (is_duration(field) && !value.is_date()));
}

Value with_whole_day(Value value, Field field) {
  if (value.is_bare_day && (field == Field::arrive_by || field == Field::depart_by))
    value.number += seconds_per_day - 0.001;
  return value;
}

QueryClock::QueryClock(const NamedNetwork& named) : named_(&named), scale_(named.time_frame) {}

Value QueryClock::among_dates(const Value& value, Field field) const {
  return is_instant(field) && named_->contact_time_form >= TimeForm::date ? as_compact_date(value) : value;
}

// Without a zone, a date's own offset says what local means.
double QueryClock::offset_of(const Value& date, double utc) const {
  return scale_.frame().zone.empty() ? date.utc_offset : scale_.zone().offset_at(utc);
}

// A clock time is taken on the day of `date`, if there is one.
std::optional<double> QueryClock::seconds_of(const Value& value, const Value* date, double days_later) const {
  if (value.is_date()) return scale_.utc_seconds(value);
  if (date == nullptr) return value.number + days_later * seconds_per_day;
  if (value.form != Value::Form::clock) return std::nullopt;
  const double local =
      date->number + (date->form == Value::Form::utc_date ? offset_of(*date, date->number) : 0);
  const double wanted = (std::floor(local / seconds_per_day) + days_later) * seconds_per_day + value.number;
  return scale_.frame().zone.empty() ? wanted - date->utc_offset : scale_.zone().to_utc(wanted);
}

// The UTC time at which the period that holds `date` began, on the clock that is in force at `date`.
std::optional<double> QueryClock::clock_start_for(const Value& date) const {
  constexpr double monday_before_1970 = -3 * seconds_per_day;
  const auto& repeat = named_->network.period;
  const double period =
      repeat ? std::round(repeat->value * scale_.unit_seconds() * 1e9) / 1e9 : seconds_per_day;
  const auto utc = scale_.utc_seconds(date);
  if (!utc || period == 0) return std::nullopt;
  const double offset = offset_of(date, *utc);
  return std::floor((*utc + offset - monday_before_1970) / period) * period + monday_before_1970 - offset;
}

// A stop may have opened, or been due, before its tour departs. So its clock times move to the next day only
// if they lie over half a day back, and the window does not reach the departure as it stands.
double QueryClock::earliest_for_stop(const FieldValues& values, Field field, const Value* date, double depart,
                                     double opens) const {
  const Value& due = values[index_of(Field::arrive_by)];
  if (field == Field::arrive_after && due.form == Value::Form::clock &&
      seconds_of(due, date, 0).value_or(-HUGE_VAL) >= depart)
    return -HUGE_VAL;
  return std::max(depart - seconds_per_day / 2, opens);
}

ResolvedFields QueryClock::resolve(const FieldValues& values, bool is_about_contacts, bool is_stop) const {
  ResolvedFields result;
  const Value* date = nullptr;
  for (const Field field : all_fields) {
    const Value& value = values[index_of(field)];
    if (value.form == Value::Form::blank) continue;
    result.fields.set(field, to_units(value));
    if (date == nullptr && value.is_date()) date = &value;
    if (is_instant(field) && value.form == Value::Form::clock) result.form = TimeForm::clock;
  }
  const bool has_dated_contacts = is_about_contacts && named_->contact_time_form >= TimeForm::date;
  result.is_bad = has_dated_contacts && date == nullptr && result.form == TimeForm::clock;
  if (date != nullptr) result.form = time_form_of(*date);
  if (result.form == TimeForm::number) {
    if (is_about_contacts) result.form = named_->contact_time_form;
    return result;
  }

  const Network& network = named_->network;
  const bool has_profiles = network.cost_profiles.size() + network.time_profiles.size() > 0;
  const bool has_own_clock = date != nullptr && !is_about_contacts && (network.period || !has_profiles);
  const double start = has_own_clock ? clock_start_for(*date).value_or(not_given) : 0;
  double depart = -HUGE_VAL;
  double opens = -HUGE_VAL;
  for (const Field field : all_fields) {
    if (!is_instant(field)) continue;
    const Value& value = values[index_of(field)];
    if (!value.is_time()) {
      result.is_bad |= has_own_clock && value.form == Value::Form::number && std::isfinite(value.number);
      if (field == Field::depart && value.form == Value::Form::number)
        depart = value.number * scale_.unit_seconds();
      continue;
    }
    double seconds = seconds_of(value, date, 0).value_or(not_given);
    const double earliest =
        is_stop && field != Field::depart ? earliest_for_stop(values, field, date, depart, opens) : depart;
    if (value.form == Value::Form::clock && seconds < earliest) {
      seconds =
          seconds_of(value, date, std::ceil((earliest - seconds) / seconds_per_day)).value_or(not_given);
    } else if (field == Field::depart && date != nullptr &&
               seconds > scale_.utc_seconds(*date).value_or(INFINITY)) {
      seconds = seconds_of(value, date, -1).value_or(not_given);
    }
    if (field == Field::depart) depart = seconds;
    if (field == Field::arrive_after) opens = seconds;
    result.is_bad |= std::isnan(seconds - start);
    result.fields.set(field, scale_.to_units(seconds - start));
  }
  if (result.is_bad || date == nullptr || is_about_contacts) return result;
  if (has_own_clock) result.clock_start = {scale_.to_units(start)};
  result.clock_origin = start + offset_of(*date, scale_.utc_seconds(*date).value_or(start));
  return result;
}

}  // namespace pathmill
