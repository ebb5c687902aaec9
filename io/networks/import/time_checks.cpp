#include "io/networks/import/time_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/files/errors.hpp"
#include "io/tables/cells/serial_dates.hpp"
#include "io/tables/cells/time_text.hpp"

namespace pathmill {
namespace {

struct ContactSpan {
  double first = HUGE_VAL;
  double last = -HUGE_VAL;
};

ContactSpan span_of_contacts(const ContactTable& contacts) {
  ContactSpan span;
  for (const RowId row : contacts.time.ids()) {
    span.first = std::min(span.first, contacts.time[row].value);
    span.last = std::fmax(std::max(span.last, contacts.time[row].value), contacts.end_of(row).value);
  }
  return span;
}

// Whether, beside stamps since 1970, a number is one in a unit 1000^k times as large, or a serial date.
bool is_stamp_in_another_unit(double time, double contact) {
  if (contact < 1e8) return false;
  const double thousands = std::log10(contact / time) / 3;
  return SerialDates::is_in_this_century(time) ||
         (time >= 1e8 && std::abs(thousands) > 0.5 && std::abs(thousands - std::round(thousands)) < 0.02);
}

}  // namespace

void refuse_stamps_in_another_unit(const Importer& importer, const std::string& label) {
  const ContactTable& contacts = importer.named.network.contacts.value();
  if (importer.named.contact_time_form != TimeForm::number || contacts.size() == 0) return;
  const double unit = importer.scale.unit_seconds();
  constexpr double year_10000 = 253402300800;
  const auto is_beyond_dates = [&](Instant time) { return time.value * unit > year_10000; };
  if (std::all_of(contacts.time.begin(), contacts.time.end(), is_beyond_dates)) {
    throw InputError(
        fmt::format("{}: in the unit {}, its times, such as {:.0f}, lie beyond the year 9999; correct "
                    "--time-unit, as to s "
                    "or ms for stamps since 1970",
                    label, in_quotes(importer.scale.frame().unit), contacts.time.front().value));
  }
  if (unit == seconds_per_day) return;
  SerialDates dates;
  for (const RowId row : contacts.time.ids()) {
    if (!dates.add(contacts.time[row].value) || !dates.add(contacts.end_of(row).value)) return;
  }
  if (!dates.are_likely()) return;
  throw InputError(label +
                   ": its times are a spreadsheet's serial dates, which count days; format them as dates "
                   "before saving, or give --time-unit d");
}

std::string check_times_against_contacts(const PeopleTimes& given, const NamedNetwork& named,
                                         const TimeScale& scale) {
  const ContactTable& contacts = named.network.contacts.value();
  const auto is_finite = [](double time) { return std::isfinite(time); };
  if (contacts.size() == 0 || std::ranges::none_of(given.times, is_finite)) return "";
  const ContactSpan span = span_of_contacts(contacts);
  // Somebody may well fall ill some weeks before or after a short study.
  const double length = span.last - span.first;
  const double margin =
      scale.has_unit() ? std::max(length, scale.to_units(90 * seconds_per_day)) : 100 * std::max(length, 1.0);
  const auto is_near = [&](double time) { return time >= span.first - margin && time <= span.last + margin; };
  const auto far_away = [&](double time) {
    const auto of_contacts = [&](double at) {
      return format_instant({at}, named.contact_time_form, scale.frame());
    };
    return fmt::format("the {} {} is far from the contacts, which run from {} to {}", given.column,
                       format_instant({time}, given.form, scale.frame()), of_contacts(span.first),
                       of_contacts(span.last));
  };
  for (const double time : given.times) {
    if (std::isfinite(time) && !is_near(time) && is_stamp_in_another_unit(time, span.first) &&
        (given.form < TimeForm::date || SerialDates::is_in_this_century(time)))
      given.table.refuse(
          fmt::format("{:.15g} in {} is not in the contacts' unit; write it as a date, as in "
                      "2026-03-01",
                      time, in_quotes(given.column)));
  }
  if (std::ranges::any_of(given.times, is_near)) return "";
  const std::string problem = far_away(*std::ranges::find_if(given.times, is_finite));
  if ((given.form >= TimeForm::date) != (named.contact_time_form >= TimeForm::date))
    given.table.refuse(problem + "; write both as dates, or both as numbers in one unit");
  return fmt::format("{}: {}, and so are the others; check the dates", given.table.label, problem);
}

}  // namespace pathmill
