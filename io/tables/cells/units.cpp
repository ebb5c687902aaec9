#include "io/tables/cells/units.hpp"

#include "io/tables/cells/time_text.hpp"
#include "io/tables/words.hpp"

namespace pathmill {

double metres_in(std::string_view length_unit) {
  std::string key = lower_case(length_unit);
  std::erase_if(key, [](char letter) { return !is_letter(letter) && !is_digit(letter); });
  if (is_one_of(key, "m meter meters metre metres")) return 1;
  if (is_one_of(key, "km kilometer kilometers kilometre kilometres")) return 1000;
  if (is_one_of(key, "ft foot feet")) return 0.3048;
  return is_one_of(key, "mi mile miles") ? 1609.344 : 0;
}

double rate_factor(const Table& table, std::size_t column, const TimeScale& scale) {
  const std::string unit = lower_case(trimmed(table.units[column]));
  for (const std::string_view start : {"per ", "/", "1/"}) {
    const double seconds = unit.starts_with(start) ? parse_seconds(unit.substr(start.size())).value_or(0) : 0;
    if (seconds <= 0) continue;
    if (!scale.has_unit())
      table.refuse(in_quotes(table.names[column]) + " " + std::string(TimeScale::needs_unit));
    return scale.unit_seconds() / seconds;
  }
  if (scale.frame().unit_came_from_dates) {
    table.refuse(
        in_quotes(table.names[column]) +
        " has no unit, and the contacts have dates; name it as in 'rate (per h)', or give --time-unit");
  }
  return 1;
}

bool is_length_or_time(std::string_view unit) {
  return metres_in(unit) > 0 || parse_seconds(unit).value_or(0) > 0;
}

std::optional<double> unit_factor(std::string_view from, std::string_view to) {
  if (lower_case(trimmed(from)) == lower_case(trimmed(to))) return 1;
  if (metres_in(from) > 0 && metres_in(to) > 0) return metres_in(from) / metres_in(to);
  const double from_seconds = parse_seconds(from).value_or(0);
  const double to_seconds = parse_seconds(to).value_or(0);
  return from_seconds > 0 && to_seconds > 0 ? std::optional(from_seconds / to_seconds) : std::nullopt;
}

bool is_percent(std::string_view unit) {
  const std::string text = lower_case(trimmed(unit));
  return text == "%" || text == "in %" || text == "percent" || text == "per cent";
}

}  // namespace pathmill
