#include "reports/trace/calendar.hpp"

#include <fmt/format.h>

#include <cmath>

#include "reports/html/html.hpp"

namespace pathmill::report {
namespace {

constexpr double day_seconds = 86400;
constexpr double first_monday = 4;  // of 1970, in days

std::string format_local(const char* pattern, double days) {
  const std::string text =
      absl::FormatTime(pattern, absl::FromUnixSeconds(std::llround(days * day_seconds)), absl::UTCTimeZone());
  return text.substr(text.starts_with('0') ? 1 : 0);
}

std::string format_many(double count, std::string_view unit) {
  return fmt::format("{} {}{}", format_amount(count), unit, count == 1 ? "" : "s");
}

}  // namespace

Calendar::Calendar(const TimeFrame& frame, TimeForm form)
    : frame_(frame),
      form_(form),
      unit_seconds_(parse_seconds(frame.unit).value_or(0)),
      has_dates_(unit_seconds_ > 0 && (form == TimeForm::date || form == TimeForm::zoned_date)),
      zone_(TimeZone::find(frame.zone).value_or(TimeZone())) {}

double Calendar::position(Instant time) const {
  if (!has_dates_ || !std::isfinite(time.value)) return time.value;
  return zone_.to_local(std::round(time.value * unit_seconds_)) / day_seconds;
}

double Calendar::step(double rough) const {
  if (!has_dates_) return round_step(rough);
  for (const double days : {1 / 96.0, 1 / 24.0, 0.125, 0.25, 0.5, 1.0, 2.0, 7.0, 14.0, 28.0, 91.0}) {
    if (days >= rough) return days;
  }
  return 364 * std::ceil(round_step(rough / 364));
}

double Calendar::step_start(double position, double width) const {
  const double origin = has_dates_ ? first_monday : 0;
  return origin + std::floor((position - origin) / width + 1e-9) * width;
}

std::string Calendar::format_step(double width) const {
  if (!has_dates_) return format(Duration{width});
  return width >= 7 ? format_many(width / 7, "week") : format(Duration{width * day_seconds / unit_seconds_});
}

AxisTicks Calendar::ticks(const Axis& axis, double most_gaps) const {
  if (!has_dates_) {
    // Time stamps have many digits, and only the last of them may differ.
    const bool is_long = std::abs(axis.high) >= 1e6;
    AxisTicks marks = axis.ticks(is_long ? most_gaps * 0.7 : most_gaps);
    for (auto& [pixel, label] : marks) {
      if (is_long)
        label = fmt::format(
            "{:.0f}", axis.low + (pixel - axis.start) / (axis.end - axis.start) * (axis.high - axis.low));
    }
    return marks;
  }
  const double width = step((axis.high - axis.low) / most_gaps);
  const char* const pattern = width < 1 ? "%d %b %H:%M" : axis.high - axis.low > 300 ? "%d %b %Y" : "%d %b";
  AxisTicks marks;
  const double first = step_start(axis.low, width);
  for (int count = 0; first + count * width <= axis.high; ++count) {
    const double day = first + count * width;
    if (day >= axis.low) marks.emplace_back(axis.at(day), format_local(pattern, day));
  }
  return marks;
}

std::string Calendar::format(Instant time, bool as_day) const {
  if (std::isnan(time.value)) return "";
  if (!has_dates_ || std::isinf(time.value)) return format_instant(time, form_, frame_);
  return format_local(as_day ? "%d&nbsp;%b&nbsp;%Y" : "%d&nbsp;%b&nbsp;%Y %H:%M", position(time));
}

std::string Calendar::format(Duration duration) const {
  if (unit_seconds_ == 0) return format_many(duration.value, "time unit");
  const double seconds = duration.value * unit_seconds_;
  for (const auto& [size, name] : {std::pair{day_seconds, "day"}, {3600, "hour"}, {60, "minute"}}) {
    if (seconds >= size && std::fmod(seconds, size / 2) == 0) return format_many(seconds / size, name);
  }
  return fmt::format("{} seconds", seconds);
}

std::string Calendar::format_roughly(Duration duration) const {
  const double seconds = duration.value * unit_seconds_;
  for (const auto& [size, name] :
       {std::pair{day_seconds, "day"}, {3600, "hour"}, {60, "minute"}, {1, "second"}}) {
    if (seconds >= size) return format_many(std::round(10 * seconds / size) / 10, name);
  }
  return format(duration);
}

}  // namespace pathmill::report
