// What a network's times mean, and how they are written for people.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "kernels/model/quantities.hpp"

namespace pathmill {

// What a network's plain numbers mean: the root attributes `time_unit` and `time_zone`.
struct TimeFrame {
  std::string unit;  // as in "s", "min" or "20s"; empty if unknown
  std::string zone;  // as in "Europe/Paris" or "+01:00"; empty for UTC
  // Nobody chose the unit: contacts with dates count in seconds. A bare duration then means nothing.
  bool unit_came_from_dates = false;
};

// How the user wrote a point in time. Files store the numbers: append, and never renumber.
enum class TimeForm : std::uint8_t {
  number,
  clock,       // 08:30
  date,        // 2026-03-01 08:30
  zoned_date,  // 2026-03-01T08:30+01:00
};
inline constexpr auto time_form_names =
    std::to_array<std::string_view>({"number", "clock", "date", "zoned_date"});
constexpr std::span<const std::string_view> names_of(TimeForm /*any*/) { return time_form_names; }

// Spells an instant; empty for NaN. A date counts units since 1970-01-01 00:00 UTC. A clock time counts
// units since midnight, so it runs past 24:00 on the next day and has a sign on the day before.
std::string format_instant(Instant instant, TimeForm form, const TimeFrame& frame);

// The seconds in "90min", "2d", "1h30m" or a bare unit such as "min". Nothing if it is no duration.
std::optional<double> parse_seconds(std::string_view text);

}  // namespace pathmill
