#include "io/tables/cells/units.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_text.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

enum class Dimension : std::uint8_t { length, time, mass, speed, energy, power };

struct UnitMeasure {
  Dimension dimension;
  double size;  // in the dimension's base unit
};

// Mostly one. An "m" is a metre or a minute.
std::vector<UnitMeasure> measures_of(std::string_view unit) {
  using enum Dimension;
  constexpr auto known = std::to_array<std::pair<std::string_view, UnitMeasure>>({
      {"cm", {length, 0.01}},
      {"mm", {length, 0.001}},
      {"yd yard yards", {length, 0.9144}},
      {"kg kilogram kilograms", {mass, 1}},
      {"t tonne tonnes", {mass, 1000}},
      {"lb lbs", {mass, 0.45359237}},
      {"km/h kmh kph kmph", {speed, 1}},
      {"mph mi/h", {speed, 1.609344}},
      {"m/s", {speed, 3.6}},
      {"j", {energy, 1}},
      {"kj", {energy, 1e3}},
      {"mj", {energy, 1e6}},
      {"wh", {energy, 3600}},
      {"kwh", {energy, 3.6e6}},
      {"kw", {power, 1000}},
  });
  const std::string word = lower_case(trimmed(unit));
  std::vector<UnitMeasure> measures;
  for (const auto& [words, measure] : known) {
    if (is_one_of(word, words)) return {measure};
  }
  if (metres_in(unit) > 0) measures.push_back({length, metres_in(unit)});
  if (const double seconds = parse_seconds(unit).value_or(0); seconds > 0)
    measures.push_back({time, seconds});
  return measures;
}

}  // namespace

double metres_in(std::string_view length_unit) {
  std::string key = lower_case(length_unit);
  std::erase_if(key, [](char letter) { return !is_letter(letter) && !is_digit(letter); });
  if (is_one_of(key, "m meter meters metre metres")) return 1;
  if (is_one_of(key, "km kilometer kilometers kilometre kilometres")) return 1000;
  if (is_one_of(key, "ft foot feet")) return 0.3048;
  return is_one_of(key, "mi mile miles") ? 1609.344 : 0;
}

std::optional<double> parse_rate(std::string_view text) {
  const std::string lower = lower_case(text);
  for (const std::string_view joint : {"/", " per "}) {
    const std::size_t at = lower.find(joint);
    if (at == std::string::npos) continue;
    const std::string_view count = trimmed(text.substr(0, at));
    const auto events = parse_number(count, count.find('.') == std::string_view::npos ? ',' : '.');
    const double seconds =
        parse_seconds(trimmed(std::string_view(lower).substr(at + joint.size()))).value_or(0);
    if (events && seconds > 0) return *events / seconds;
  }
  return std::nullopt;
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

bool is_known_unit(std::string_view unit) { return !measures_of(unit).empty(); }

bool is_currency(std::string_view unit) {
  unit = trimmed(unit);
  const auto is_capital = [](char letter) { return letter >= 'A' && letter <= 'Z'; };
  const std::string word = lower_case(unit);
  if (is_one_of(word, "$ € £ ¥ kr eur usd gbp chf euro euros dollar dollars")) return true;
  return unit.size() == 3 && std::all_of(unit.begin(), unit.end(), is_capital) && measures_of(unit).empty();
}

std::optional<double> unit_factor(std::string_view from, std::string_view to) {
  if (lower_case(trimmed(from)) == lower_case(trimmed(to))) return 1;
  for (const UnitMeasure& one : measures_of(from)) {
    for (const UnitMeasure& other : measures_of(to)) {
      if (one.dimension == other.dimension) return one.size / other.size;
    }
  }
  return std::nullopt;
}

std::optional<double> factor_to_own_unit(std::string_view name, std::string_view own) {
  const std::string_view given = unit_in_name(name);
  if (given.empty() || (own.empty() && is_currency(given))) return 1;
  return unit_factor(given, own);
}

std::string inconvertible_unit(std::string_view name, std::string_view own) {
  const std::string start = "the unit of " + in_quotes(name) + " cannot be converted, since ";
  if (!own.empty())
    return start + "that column is in " + in_quotes(own) + "; use a unit of that sort, or none";
  const std::string key = name_key(name);
  const std::string remedy = key == "length" ? "give --length-unit"
                             : key == "time" ? "give --time-unit"
                                             : "write that unit into the column's header";
  return start + "that column's own unit is unknown; " + remedy + ", or drop the unit";
}

bool is_percent(std::string_view unit) {
  const std::string text = lower_case(trimmed(unit));
  return text == "%" || text == "in %" || text == "percent" || text == "per cent";
}

}  // namespace pathmill
