#include "io/queries/network_times.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/tables/cells/serial_dates.hpp"
#include "io/tables/cells/time_text.hpp"

namespace pathmill {
namespace {

constexpr double seconds_per_year = 365.25 * seconds_per_day;

// Unix time has passed this since 1973, and hardly any study that counts from its own start does.
constexpr double least_stamp = 1e8;

TimeSpan span_of_contacts(const Network& network) {
  if (!network.contacts) return {};
  return *network.memo.find_or_make("times/contacts", [&] {
    TimeSpan span;
    for (const RowId row : network.contacts->time.ids()) {
      span.add(network.contacts->time[row]);
      span.add(network.contacts->end_of(row) +
               network.contacts->repeats.shift_of(network.contacts->repeats.count - 1));
    }
    return span;
  });
}

TimeSpan span_of_profiles(const Network& network) {
  if (network.period) return {};
  return *network.memo.find_or_make("times/profiles", [&] {
    TimeSpan span;
    for (const ProfileTable* profiles : {&network.cost_profiles, &network.time_profiles}) {
      for (const ProfilePoint& point : profiles->points) span.add(point.at);
    }
    return span;
  });
}

// Whether the stamp would lie by the data in a unit a thousand, a million or a billion times another.
bool fits_in_another_unit(double stamp, const TimeSpan& data) {
  return std::min(stamp, data.first) >= least_stamp && data.distance_to(stamp) > 0 &&
         std::ranges::any_of(std::array{1e-9, 1e-6, 1e-3, 1e3, 1e6, 1e9}, [&](double factor) {
           return data.distance_to(stamp * factor) < 0.02 * data.last;
         });
}

}  // namespace

void TimeSpan::add(Instant at) {
  if (!std::isfinite(at.value)) return;
  first = std::min(first, at.value);
  last = std::max(last, at.value);
}

double TimeSpan::distance_to(double at) const { return std::max({first - at, at - last, 0.0}); }

NetworkTimes::NetworkTimes(const NamedNetwork& named)
    : named_(named),
      scale_(named.time_frame),
      contacts_(span_of_contacts(named.network)),
      profiles_(span_of_profiles(named.network)) {}

bool NetworkTimes::is_decades_from(const TimeSpan& span, double at) const {
  return scale_.has_unit() ? span.distance_to(at) * scale_.unit_seconds() > 10 * seconds_per_year
                           : span.distance_to(at) > std::max(least_stamp, 1000 * (span.last - span.first));
}

std::optional<Value> NetworkTimes::as_compact_date(const Value& value, Family family,
                                                   bool is_among_dates) const {
  if (value.form != Value::Form::number || !(value.number >= 19000101 && value.number <= 21001231) ||
      value.number != std::floor(value.number))
    return std::nullopt;
  const bool has_dated_contacts = family == Family::contacts && named_.contact_time_form >= TimeForm::date;
  if (!is_among_dates && !(has_dated_contacts && is_decades_from(contacts_, value.number)))
    return std::nullopt;
  const auto digits = static_cast<int>(value.number);
  return parse_date(fmt::format("{}-{:02}-{:02}", digits / 10000, digits / 100 % 100, digits % 100),
                    DateOrder::unknown);
}

std::string NetworkTimes::fault_of(Field field, const Value& written, double at, Family family) const {
  if (!std::isfinite(at)) return {};
  if (family == Family::contacts)
    return contacts_.first > contacts_.last ? "" : fault_on_contacts(field, written, at);
  return fault_on_profiles(at);
}

std::string NetworkTimes::fault_on_contacts(Field field, const Value& written, double at) const {
  const bool is_deadline = field == Field::arrive_by || field == Field::depart_by;
  const auto shown = [&](double time) {
    return format_instant({time}, written.is_date() ? TimeForm::date : named_.contact_time_form,
                          scale_.frame());
  };
  const auto span = [&] {
    return fmt::format("the contacts, which last from {} to {}", shown(contacts_.first),
                       shown(contacts_.last));
  };
  const bool is_number = written.form == Value::Form::number;
  if (is_number && at != 0 && scale_.frame().unit_came_from_dates)
    return "is a plain number, and the contacts have dates; write it as in 2026-03-01 08:30, or give "
           "--time-unit";
  if (written.form == Value::Form::local_date && named_.contact_time_form == TimeForm::zoned_date &&
      scale_.frame().zone.empty())
    return "has no offset from UTC, and the contacts have; add one, or give --time-zone";

  const bool excludes_all = is_deadline ? at < contacts_.first : at > contacts_.last;
  bool is_foreign = false;
  if (written.is_date() && named_.contact_time_form < TimeForm::date) {
    // A date decades away may stand for "no limit", if the contacts' numbers make sense as dates at all.
    const double unit = scale_.unit_seconds();
    const bool are_stamps =
        contacts_.first * unit >= least_stamp && contacts_.last * unit < 100 * seconds_per_year;
    is_foreign = is_decades_from(contacts_, at) && (excludes_all || !are_stamps);
    if (is_foreign && unit == seconds_per_day && SerialDates::is_in_this_century(contacts_.first)) {
      return fmt::format(
          "lies decades from {}; if their times are a spreadsheet's serial dates, import them with "
          "--time 'COLUMN - 25569'",
          span());
    }
  } else if (is_number) {
    const bool is_stamp_among_offsets =
        excludes_all && at >= least_stamp && at > 1000 * std::abs(contacts_.last);
    const bool is_offset_among_stamps =
        contacts_.first >= least_stamp && at > 1 && 1000 * at < contacts_.first;
    is_foreign = is_stamp_among_offsets || is_offset_among_stamps || fits_in_another_unit(at, contacts_);
  }
  if (is_foreign) {
    return fmt::format("can only be in another unit than {}; write both in one way, and check --time-unit",
                       span());
  }

  // A deadline of a whole day names no later time than that day's start.
  const double rest_of_day = is_deadline && written.is_bare_day ? scale_.to_units(seconds_per_day) : 0;
  if (named_.known_until && named_.network.contacts->repeats.count == 1 &&
      at - rest_of_day > named_.known_until->value) {
    return fmt::format(
        "lies after {}, where the table of stays ends, and some stays have no end; import them with "
        "--as-of DATE",
        shown(named_.known_until->value));
  }
  return {};
}

// The first and last values of profiles that do not repeat would hold even in another century.
std::string NetworkTimes::fault_on_profiles(double at) const {
  if (profiles_.first >= profiles_.last || !is_decades_from(profiles_, at)) return {};
  return fmt::format(
      "lies far from the times of the profiles, {} to {}; write both as dates or both as numbers, or give "
      "--period",
      profiles_.first, profiles_.last);
}

bool NetworkTimes::has_uneven_days() const {
  const auto& contacts = named_.network.contacts;
  if (!contacts || !contacts->end.empty() || named_.contact_time_form < TimeForm::date ||
      scale_.frame().zone.empty())
    return false;
  return *named_.network.memo.find_or_make("times/uneven days", [&] {
    const double unit = scale_.unit_seconds();
    bool do_clocks_change = false;
    for (const Instant at : contacts->time) {
      if (std::fmod(scale_.zone().to_local(std::round(at.value * unit)), seconds_per_day) != 0) return false;
      do_clocks_change |= std::fmod(std::round((at.value - contacts_.first) * unit), seconds_per_day) != 0;
    }
    return do_clocks_change;
  });
}

// Every gap is a whole number of days, give or take the clocks' change. So a limit is rounded to the whole
// days that it allows, and then widened by more than any such change.
void NetworkTimes::count_calendar_days(Fields& fields) const {
  const double day = scale_.to_units(seconds_per_day);
  const double leeway = day / 8;
  const auto at_least = [&](double wait) { return wait > 0 ? std::ceil(wait / day) * day - leeway : wait; };
  const auto at_most = [&](double wait) { return wait >= 0 ? std::floor(wait / day) * day + leeway : wait; };
  const double shortest = fields.number_or(Field::min_wait, fields.number_or(Field::latent, 0));
  const double longest = fields.number_or(Field::max_wait, shortest + fields.number(Field::infectious));
  if (at_least(shortest) > at_most(longest)) return;  // no whole number of days lies between them
  for (const Field field : {Field::min_wait, Field::latent})
    fields.set(field, at_least(fields.number(field)));
  fields.set(Field::max_wait, at_most(fields.number(Field::max_wait)));
  if (fields.number(Field::infectious) >= 0)
    fields.set(Field::infectious, at_most(longest) - at_least(shortest));
}

}  // namespace pathmill
