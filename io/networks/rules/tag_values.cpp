#include "io/networks/rules/tag_values.hpp"

#include <absl/strings/str_replace.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>

#include "io/tables/cells/time_text.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr double km_per_mile = 1.609344;

struct Measured {
  double number = NAN;
  std::string unit;
};

// Of "50;30" the first counts. A decimal comma is a common slip.
Measured measured(std::string_view text) {
  std::string first(trimmed(text.substr(0, text.find(';'))));
  Measured result;
  if (first.empty() || !is_digit(first[0])) return result;
  if (const std::size_t comma = first.find(','); comma != std::string::npos) {
    const bool groups_thousands =
        first.size() > comma + 3 && is_digit(first[comma + 3]) && is_digit(first[comma + 2]);
    first[comma] = '.';
    if (groups_thousands) first.erase(comma, 1);
  }
  const char* const end = first.data() + first.size();
  const char* const rest = std::from_chars(first.data(), end, result.number).ptr;
  result.unit = lower_case(trimmed({rest, end}));
  return result;
}

struct ImpliedLimit {
  std::string_view kind;
  double kmh;
  std::string_view countries;  // empty for all others
};

// The first that fits counts.
constexpr auto implied_limits = std::to_array<ImpliedLimit>({
    {"urban", 30 * km_per_mile, "GB UK"},
    {"urban", 60, "BY KZ RU"},
    {"urban", 70, "UZ"},
    {"urban", 40, "PH"},
    {"urban", 30, "BE-BRU"},
    {"urban", 50, ""},
    {"rural", 60 * km_per_mile, "GB UK"},
    {"rural", 100, "AT DE UZ ZA"},
    {"rural", 80, "CH DK FI FR IE LI NL NO PH RS"},
    {"rural", 70, "BE-VLG BE-BRU SE"},
    {"rural", 90, ""},
    {"trunk", 110, "CZ FR HU IT"},
    {"trunk", 100, ""},
    {"motorway", 70 * km_per_mile, "GB UK"},
    {"motorway", 140, "BG PL"},
    {"motorway", 120, "BE BE-BRU BE-VLG BE-WAL CH ES FI IE PT ZA"},
    {"motorway", 110, "BY NO RU SE UZ"},
    {"motorway", 100, "PH"},
    {"motorway", 130, ""},
    {"nsl_single", 60 * km_per_mile, ""},
    {"nsl_dual", 70 * km_per_mile, ""},
    {"nsl_restricted", 20 * km_per_mile, "GB-WLS"},
    {"nsl_restricted", 30 * km_per_mile, ""},
    {"bicycle_road", 30, ""},
    {"living_street", 7, "AT DE"},
    {"living_street", 20, ""},
});

double implied_limit(std::string_view country, std::string_view kind) {
  const bool counts_miles = country.starts_with("GB") || is_one_of(country, "UK US");
  if (kind.starts_with("zone")) kind.remove_prefix(kind.starts_with("zone:") ? 5 : 4);
  if (const double number = measured(kind).number; number > 0)
    return counts_miles ? number * km_per_mile : number;
  for (const ImpliedLimit& limit : implied_limits) {
    if (limit.kind == kind && (limit.countries.empty() || is_one_of(country, limit.countries)))
      return limit.kmh;
  }
  return NAN;
}

double to_hundredths(double value) { return value > 0 ? std::round(value * 100) / 100 : NAN; }

double length_in_metres(std::string_view text) {
  const auto [number, written] = measured(text);
  // Typographic quotes and primes stand for feet and inches too.
  const std::string unit = absl::StrReplaceAll(
      written, {{"\u2019", "'"}, {"\u2032", "'"}, {"\u201d", "\""}, {"\u2033", "\""}, {"''", "\""}});
  const std::size_t digit = unit.find_first_of("0123456789");
  const std::string_view word = trimmed(std::string_view(unit).substr(0, digit));
  const double second = digit == std::string::npos ? 0 : measured(unit.substr(digit)).number;
  // No road has a limit of 100 m, so such a number lacks its "cm".
  if (unit == "cm" || (unit.empty() && number >= 100)) return number / 100;
  if (unit.empty() || is_one_of(unit, "m m. mt mtr mtrs meter meters metre metres")) return number;
  if (word == "m" && unit.size() == digit + 2) return number + second / 100;  // as in 3m80
  if (is_one_of(unit, "\" in inch inches")) return number * 0.0254;
  return is_one_of(word, "' '- ft ft. foot feet") ? (12 * number + second) * 0.0254 : NAN;
}

double weight_in_tonnes(std::string_view text) {
  const auto [number, written] = measured(text);
  // British signs add "mgw", for the maximum gross weight.
  const std::string unit(trimmed(absl::StrReplaceAll(written, {{"mgw", ""}, {"gvw", ""}, {".", ""}})));
  if (is_one_of(unit, "kg kgs") || (unit.empty() && number >= 1000)) return number / 1000;
  if (unit.empty() || is_one_of(unit, "t to tn tonne tonnes ton tons")) return number;
  if (unit == "st" || unit == "short tons") return number * 0.90718474;
  if (unit == "lt" || unit == "long tons") return number * 1.0160469088;
  return is_one_of(unit, "lb lbs pounds") ? number * 0.00045359237 : NAN;
}

}  // namespace

double speed_in_kmh(std::string_view text) {
  if (text == "walk") return 7;
  if (text == "none") return 130;
  const auto [number, unit] = measured(text);
  const std::size_t colon = text.find(':');
  const double kmh = std::isnan(number) && colon != std::string_view::npos
                         ? implied_limit(text.substr(0, colon), text.substr(colon + 1))
                     : unit.starts_with("mph")   ? number * km_per_mile
                     : unit.starts_with("knots") ? number * 1.852
                                                 : number;
  return kmh >= 1 && kmh <= 300 ? kmh : NAN;
}

double power_in_kw(std::string_view text) {
  double most = NAN;
  for (const std::string& part : split_list(text, ';')) {
    const auto [number, unit] = measured(part);
    const bool counts_watts = is_one_of(unit, "w va") || (unit.empty() && number >= 1000);
    if (counts_watts) most = std::fmax(most, number / 1000);
    if (is_one_of(unit, "kw kva") || (unit.empty() && !counts_watts)) most = std::fmax(most, number);
    if (unit == "mw") most = std::fmax(most, number * 1000);
  }
  return most > 0 ? most : NAN;
}

double size_in_text(Dimension dimension, std::string_view text) {
  const bool is_weight = dimension == Dimension::weight || dimension == Dimension::axle_load;
  return to_hundredths(is_weight ? weight_in_tonnes(text) : length_in_metres(text));
}

double limit_in_text(Dimension dimension, std::string_view text) {
  if (text.find('|') != std::string_view::npos) {
    double greatest = 0;
    for (const std::string& lane : split_list(text, '|')) {
      const double limit = limit_in_text(dimension, lane);
      if (std::isnan(limit)) return NAN;
      greatest = std::max(greatest, limit);
    }
    return greatest;
  }
  // OSMnx writes a list as ['3.5', '4'].
  const std::string list =
      text.starts_with('[') ? absl::StrReplaceAll(std::string(text), {{"', '", ";"}, {"['", ""}, {"']", ""}})
                            : std::string(text);
  double least = NAN;
  for (const std::string& part : split_list(lower_case(list), ';')) {
    if (dimension == Dimension::hazmat) {
      if (!part.empty() && !is_one_of(part, "yes designated permissive allowed true 1")) least = 0;
    } else if (!part.empty() &&
               !is_one_of(part, "none no default unsigned no_sign no_indications unrestricted")) {
      const double size = size_in_text(dimension, part);
      least = std::fmin(least, std::isnan(size) ? usual_size(Vehicle::car)[dimension] : size);
    }
  }
  return least;
}

double duration_in_seconds(std::string_view text) {
  const auto [minutes, unit] = measured(text);
  const double seconds = minutes > 0 && unit.empty() ? 60 * minutes
                         : unit.starts_with(':')     ? parse_clock(text).value_or(NAN)
                                                     : parse_duration(text, '.').value_or(NAN);
  return seconds > 0 && std::isfinite(seconds) ? seconds : NAN;
}

}  // namespace pathmill
