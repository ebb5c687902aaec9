#include "io/tables/cells/time_text.hpp"

#include <absl/time/civil_time.h>

#include <array>
#include <cmath>
#include <string>

#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_frame.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// Each `take` moves past what it matches, and stays put otherwise.
struct Cursor {
  std::string_view rest;

  std::string_view take_while(bool (*matches)(char)) {
    const auto length =
        static_cast<std::size_t>(std::find_if_not(rest.begin(), rest.end(), matches) - rest.begin());
    const std::string_view taken = rest.substr(0, length);
    rest.remove_prefix(length);
    return taken;
  }
  std::string_view take_digits() { return take_while(is_digit); }
  std::string take_word() { return lower_case(take_while(is_letter)); }
  char take_one_of(std::string_view letters) {
    if (rest.empty() || letters.find(rest[0]) == std::string_view::npos) return 0;
    const char letter = rest[0];
    rest.remove_prefix(1);
    return letter;
  }
  void skip(std::string_view letters = " ") {
    while (take_one_of(letters) != 0) continue;
  }
};

// -1 unless there are from `least` to `most` digits.
int small_number(std::string_view digits, std::size_t least, std::size_t most) {
  if (digits.size() < least || digits.size() > most) return -1;
  int value = 0;
  for (const char digit : digits) value = value * 10 + (digit - '0');
  return value;
}

// The place from 0 of the name that `word` abbreviates, or -1.
int index_of_name(std::string_view word, std::initializer_list<std::string_view> names) {
  const auto found = std::find_if(names.begin(), names.end(), [&](std::string_view name) {
    return word.size() >= 3 && name.starts_with(word);
  });
  return found == names.end() ? -1 : static_cast<int>(found - names.begin());
}

int take_weekday(Cursor& cursor) {
  if (cursor.rest.empty() || !is_letter(cursor.rest[0])) return -1;
  Cursor ahead = cursor;
  const int day = index_of_name(
      ahead.take_word(), {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"});
  ahead.skip(", ");
  if (day >= 0) cursor = ahead;
  return day;
}

int take_month_name(Cursor& cursor) {
  return 1 +
         index_of_name(cursor.take_word(), {"january", "february", "march", "april", "may", "june", "july",
                                            "august", "september", "october", "november", "december"});
}

std::optional<double> take_clock(Cursor& cursor) {
  int hours = small_number(cursor.take_digits(), 1, 4);
  if (hours < 0 || cursor.take_one_of(":") == 0) return std::nullopt;
  const int minutes = small_number(cursor.take_digits(), 2, 2);
  const int seconds = cursor.take_one_of(":") != 0 ? small_number(cursor.take_digits(), 2, 2) : 0;
  if (minutes < 0 || minutes > 59 || seconds < 0 || seconds > 60) return std::nullopt;
  double fraction = 0;
  if (cursor.take_one_of(".,") != 0) {
    fraction = parse_plain_number("0." + std::string(cursor.take_digits())).value_or(0);
  }
  Cursor ahead = cursor;
  ahead.skip();
  if (const std::string half = ahead.take_word(); half == "am" || half == "pm") {
    if (hours < 1 || hours > 12) return std::nullopt;
    hours = hours % 12 + (half == "pm" ? 12 : 0);
    cursor = ahead;
  }
  return hours * 3600 + minutes * 60 + seconds + fraction;
}

// After a date, the colons may be left out: 0830 or 083000.
std::optional<double> take_time_of_day(Cursor& cursor) {
  Cursor ahead = cursor;
  const std::string_view digits = ahead.take_digits();
  if ((digits.size() != 4 && digits.size() != 6) || ahead.rest.starts_with(':')) return take_clock(cursor);
  cursor = ahead;
  const int minutes = small_number(digits.substr(2, 2), 2, 2);
  const int seconds = small_number(digits.substr(4), 0, 2);
  if (minutes > 59 || seconds > 60) return std::nullopt;
  return small_number(digits.substr(0, 2), 2, 2) * 3600 + minutes * 60 + seconds;
}

struct CalendarDay {
  int year = -1;
  int month = -1;
  int day = -1;
};

int full_year(std::string_view digits) {
  const int short_year = small_number(digits, 2, 2);
  return short_year < 0 ? small_number(digits, 4, 4) : short_year + (short_year < 69 ? 2000 : 1900);
}

CalendarDay take_day(Cursor& cursor, DateOrder order) {
  const std::string_view first = cursor.take_digits();
  if (first.empty()) {
    const int month = take_month_name(cursor);
    cursor.skip(" .");
    const int day = small_number(cursor.take_digits(), 1, 2);
    cursor.skip(", ");
    return {small_number(cursor.take_digits(), 4, 4), month, day};
  }
  // Eight digits alone are a number.
  if (first.size() == 8 && cursor.rest.size() > 4 && (cursor.rest[0] == 'T' || cursor.rest[0] == ' ')) {
    return {small_number(first.substr(0, 4), 4, 4), small_number(first.substr(4, 2), 2, 2),
            small_number(first.substr(6), 2, 2)};
  }
  if (!cursor.rest.empty() && is_letter(cursor.rest[0])) {  // as SAS and Stata write it: 18MAR2026
    const int month = take_month_name(cursor);
    return {full_year(cursor.take_digits()), month, small_number(first, 1, 2)};
  }
  const char separator = cursor.take_one_of("-/. ");
  if (separator == 0 || cursor.rest.empty()) return {};
  const bool has_name = is_letter(cursor.rest[0]);
  const int second = has_name ? take_month_name(cursor) : small_number(cursor.take_digits(), 1, 2);
  if (cursor.take_one_of({&separator, 1}) == 0 || (separator == ' ' && !has_name)) return {};
  const std::string_view third = cursor.take_digits();
  if (first.size() == 4) return {small_number(first, 4, 4), second, small_number(third, 1, 2)};
  if (has_name || (separator == '.' && order == DateOrder::unknown)) order = DateOrder::day_first;
  if (order == DateOrder::day_first) return {full_year(third), second, small_number(first, 1, 2)};
  if (order == DateOrder::month_first) return {full_year(third), small_number(first, 1, 2), second};
  return {};
}

std::optional<double> unit_seconds(std::string_view word) {
  constexpr std::array<std::pair<std::string_view, double>, 8> units{{
      {"ns", 1e-9},
      {"us", 1e-6},
      {"ms msec millisecond milliseconds", 1e-3},
      {"s sec secs second seconds", 1},
      {"m min mins minute minutes", 60},
      {"h hr hrs hour hours", 3600},
      {"d day days", seconds_per_day},
      {"w wk week weeks", 7 * seconds_per_day},
  }};
  for (const auto& [words, seconds] : units) {
    if (is_one_of(word, words)) return seconds;
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::int32_t> parse_utc_offset(std::string_view text) {
  Cursor cursor{text};
  const std::string word = cursor.take_word();
  if (!word.empty() && !is_one_of(word, "z utc gmt")) return std::nullopt;
  if (!word.empty() && cursor.rest.empty()) return 0;
  const char sign = cursor.take_one_of("+-");
  const std::string_view digits = cursor.take_digits();
  const int hours = small_number(digits.size() == 4 ? digits.substr(0, 2) : digits, 1, 2);
  int minutes = digits.size() == 4 ? small_number(digits.substr(2), 2, 2) : 0;
  if (digits.size() != 4 && cursor.take_one_of(":") != 0) minutes = small_number(cursor.take_digits(), 2, 2);
  if (sign == 0 || hours < 0 || hours > 18 || minutes < 0 || minutes > 59 || !cursor.rest.empty()) {
    return std::nullopt;
  }
  return (sign == '-' ? -60 : 60) * (hours * 60 + minutes);
}

std::optional<Value> parse_date(std::string_view text, DateOrder order) {
  Cursor cursor{text};
  take_weekday(cursor);
  const CalendarDay day = take_day(cursor, order);
  const absl::CivilDay date(day.year, day.month, day.day);
  if (date.year() < 0 || date.month() != day.month || date.day() != day.day) return std::nullopt;
  Value value{Value::Form::local_date, static_cast<double>(date - absl::CivilDay(1970)) * seconds_per_day};
  value.is_bare_day = cursor.rest.empty();
  if (value.is_bare_day) return value;
  cursor.skip("Tt,: ");
  const auto clock = take_time_of_day(cursor);
  if (!clock || *clock > seconds_per_day) return std::nullopt;
  value.number += *clock;
  cursor.skip();
  if (cursor.rest.empty()) return value;
  const auto offset = parse_utc_offset(cursor.rest);
  if (!offset) return std::nullopt;
  return Value{Value::Form::utc_date, value.number - *offset, *offset};
}

Value as_compact_date(const Value& value) {
  if (value.form != Value::Form::number || !(value.number >= 19e6 && value.number < 21e12) ||
      value.number != std::trunc(value.number))
    return value;
  const std::string digits = std::to_string(static_cast<std::int64_t>(value.number));
  if (!digits.starts_with("19") && !digits.starts_with("20")) return value;
  std::string text = digits.substr(0, 4) + "-" + digits.substr(4, 2) + "-" + digits.substr(6, 2);
  if (digits.size() > 8) text += "T" + digits.substr(8);
  return parse_date(text, DateOrder::unknown).value_or(value);
}

std::optional<double> parse_clock(std::string_view text) {
  Cursor cursor{text};
  const int weekday = std::max(0, take_weekday(cursor));
  const auto clock = take_clock(cursor);
  if (!clock || !cursor.rest.empty()) return std::nullopt;
  return weekday * seconds_per_day + *clock;
}

std::optional<double> parse_duration(std::string_view text, char decimal_mark) {
  Cursor cursor{text};
  const double sign = cursor.take_one_of("-") != 0 ? -1 : 1;
  const bool is_iso = cursor.take_one_of("P") != 0;
  bool m_is_month = is_iso;
  double total = 0;
  do {
    if (is_iso && cursor.take_one_of("T") != 0) m_is_month = false;
    if (const auto clock = total > 0 || text.starts_with("0 day") ? parse_clock(cursor.rest) : std::nullopt) {
      return sign * (total + *clock);
    }
    const auto count = parse_number(
        cursor.take_while([](char letter) { return is_digit(letter) || letter == '.' || letter == ','; }),
        decimal_mark);
    cursor.skip();
    const std::string word =
        is_iso ? std::string(1, lower_case(cursor.take_one_of("WDHMS"))) : cursor.take_word();
    const auto unit = unit_seconds(word);
    if (!count || !unit || (m_is_month && word == "m")) return std::nullopt;
    total += *count * *unit;
    cursor.skip(", ");
  } while (!cursor.rest.empty());
  return sign * tidy_decimal(total);
}

std::optional<double> parse_seconds(std::string_view text) {
  text = trimmed(text);
  if (const auto seconds = unit_seconds(lower_case(text))) return seconds;
  return parse_duration(text, '.');
}

}  // namespace pathmill
