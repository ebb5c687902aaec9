#include "io/tables/cells/time_frame.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <cmath>

#include "io/tables/cells/csv_cell.hpp"
#include "io/tables/cells/time_zone.hpp"

namespace pathmill {
namespace {

std::string format_clock(std::int64_t milliseconds) {
  if (milliseconds < 0) return "-" + format_clock(-milliseconds);
  std::string text = fmt::format("{:02}:{:02}:{:02}", milliseconds / 3'600'000, milliseconds / 60'000 % 60,
                                 milliseconds / 1000 % 60);
  if (milliseconds % 1000 != 0) text += fmt::format(".{:03}", milliseconds % 1000);
  return text;
}

}  // namespace

std::string format_instant(Instant instant, TimeForm form, const TimeFrame& frame) {
  constexpr double last_date = 253402300799;  // the end of the year 9999
  const double unit = form == TimeForm::number ? 0 : parse_seconds(frame.unit).value_or(0);
  const double seconds = std::round(instant.value * unit * 1000) / 1000;
  constexpr double earliest = -6e10;
  if (unit == 0 || !(seconds >= earliest && seconds <= last_date)) {
    std::string number;
    append_csv_number(number, instant.value);
    return number;
  }
  if (form == TimeForm::clock) return format_clock(std::llround(seconds * 1000));
  const std::int64_t milliseconds = std::llround(seconds * 1000);
  // The usual case, which a table may have millions of times, needs no zone and no pattern.
  if (form == TimeForm::date && frame.zone.empty() && milliseconds % 1000 == 0) {
    const absl::CivilSecond time = absl::CivilSecond(1970) + milliseconds / 1000;
    return fmt::format(FMT_COMPILE("{:04}-{:02}-{:02} {:02}:{:02}:{:02}"), time.year(), time.month(),
                       time.day(), time.hour(), time.minute(), time.second());
  }
  // A zone that this machine does not know gives UTC, and says so.
  const std::optional<TimeZone> zone = TimeZone::find(frame.zone);
  // In the hour that comes twice, only the offset tells which is meant.
  const bool needs_offset = form == TimeForm::zoned_date || !zone || !zone->to_utc(zone->to_local(seconds));
  return absl::FormatTime(fmt::format("%E4Y-%m-%d{}%H:%M:{}{}", form == TimeForm::zoned_date ? 'T' : ' ',
                                      milliseconds % 1000 != 0 ? "%E3S" : "%S", needs_offset ? "%Ez" : ""),
                          absl::FromUnixMillis(milliseconds), zone.value_or(TimeZone()).rules());
}

}  // namespace pathmill
