// Reads the days of the week as tables and OpenStreetMap name them.
#pragma once

#include <bitset>
#include <optional>
#include <string_view>

namespace pathmill {

using Weekdays = std::bitset<7>;  // from Monday

// "Sat", "Saturday", "Mo-Fr", "Mon, Wed", "weekend" or "daily". Nothing for any other text, such as a number,
// since calendars disagree on the first day of the week.
std::optional<Weekdays> parse_weekdays(std::string_view text);

}  // namespace pathmill
