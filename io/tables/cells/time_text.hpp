// Dates, clock times and durations as people and spreadsheets write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "io/tables/cells/value.hpp"

namespace pathmill {

inline constexpr double seconds_per_day = 86400;

// "2026-03-01", "2026/03/01", "01.03.2026", "1 Mar 2026", "01MAR2026" or "Mar 1, 2026", perhaps with a time
// and an offset, or "20260301T0830". "03/01/2026" needs an order.
std::optional<Value> parse_date(std::string_view text, DateOrder order);

// The date that a number such as 20190131, 201901310830 or 20190131083000 spells, from 1900 to 2099. Any
// other value is returned as it is. Only the caller can know that a column holds dates.
Value as_compact_date(const Value& value);

// The seconds in "08:30", "8:30:15.5", "8:30 PM" or "25:10"; for "Tue 08:30", since Monday began.
std::optional<double> parse_clock(std::string_view text);

// The seconds in "90min", "1.5 h", "1h30m", "PT1H30M" or "2 days 03:00:00".
std::optional<double> parse_duration(std::string_view text, char decimal_mark);

// The seconds in "Z", "UTC", "+01:00", "+0100" or "-05".
std::optional<std::int32_t> parse_utc_offset(std::string_view text);

}  // namespace pathmill
