// Converts dates and durations into a network's unit of time.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/tables/cells/time_frame.hpp"
#include "io/tables/cells/time_zone.hpp"
#include "io/tables/cells/value.hpp"

namespace pathmill {

// A TimeFrame made ready for converting.
class TimeScale {
 public:
  static constexpr std::string_view needs_unit =
      "cannot be converted, since the network's time unit is unknown; give --time-unit, as in --time-unit s";
  static constexpr std::string_view needs_own_unit =
      "has no unit, and the contacts have dates; write one, as in 72h or 3d, or give --time-unit";

  TimeScale() = default;
  explicit TimeScale(const TimeFrame& frame);

  // Both throw InputError for a name that means nothing.
  void set_unit(const std::string& unit);
  void set_zone(const std::string& zone);
  void count_dates_in_seconds();
  void suggest_zone(const std::string& zone);  // counts only if there is none yet

  const TimeFrame& frame() const { return frame_; }
  const TimeZone& zone() const { return zone_; }
  void note_dates() { has_dates_ = true; }
  bool has_dates() const { return has_dates_ || frame_.unit_came_from_dates; }  // some table has had one
  bool has_unit() const { return unit_seconds_ > 0; }
  double unit_seconds() const { return unit_seconds_; }  // 0 if unknown

  double to_units(double seconds) const;
  std::optional<double> utc_seconds(const Value& date) const;

 private:
  TimeFrame frame_;
  double unit_seconds_ = 0;
  TimeZone zone_;
  bool has_dates_ = false;
};

TimeForm time_form_of(const Value& value);

}  // namespace pathmill
