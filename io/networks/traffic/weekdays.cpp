#include "io/networks/traffic/weekdays.hpp"

#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>

#include <array>
#include <string>
#include <vector>

#include "io/tables/words.hpp"

namespace pathmill {
namespace {

std::optional<std::size_t> weekday_named(std::string_view word) {
  constexpr auto names = std::to_array<std::string_view>(
      {"mondays", "tuesdays", "wednesdays", "thursdays", "fridays", "saturdays", "sundays"});
  for (std::size_t day = 0; day < names.size() && word.size() >= 2; ++day) {
    if (names[day].starts_with(word)) return day;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Weekdays> parse_weekdays(std::string_view text) {
  const std::string list =
      absl::StrReplaceAll(lower_case(text), {{" to ", "-"}, {" - ", "-"}, {"\u2013", "-"}, {".", ""}});
  const std::vector<std::string> parts = absl::StrSplit(list, absl::ByAnyChar(",;/+& "), absl::SkipEmpty());
  Weekdays days;
  for (const std::string& part : parts) {
    if (is_one_of(part, "all daily everyday")) {
      days.set();
    } else if (is_one_of(part, "weekday weekdays workday workdays")) {
      days |= 0b0011111;
    } else if (is_one_of(part, "weekend weekends")) {
      days |= 0b1100000;
    } else {
      const std::size_t dash = part.find('-');
      const auto first = weekday_named(std::string_view(part).substr(0, dash));
      const auto last =
          dash == std::string::npos ? first : weekday_named(std::string_view(part).substr(dash + 1));
      if (!first || !last) return std::nullopt;
      for (std::size_t day = *first; day != *last; day = (day + 1) % days.size()) days.set(day);
      days.set(*last);
    }
  }
  return days.any() ? std::optional(days) : std::nullopt;
}

}  // namespace pathmill
