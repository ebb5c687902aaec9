// The time axis of a trace's charts.
#pragma once

#include <string>

#include "io/tables/cells/time_frame.hpp"
#include "io/tables/cells/time_zone.hpp"
#include "reports/html/svg.hpp"

namespace pathmill::report {

// Places times on a chart, and spells them. A position is in days of the local clock if times are dates, and
// else the network's own number.
class Calendar {
 public:
  Calendar(const TimeFrame& frame, TimeForm form);

  double position(Instant time) const;
  // The least width of a bar or a tick that is natural and no less than `rough`.
  double step(double rough) const;
  // The last position at or before `position` where a step of that width starts: a Monday, for weeks.
  double step_start(double position, double width) const;
  std::string format_step(double width) const;  // "day", "2 weeks"
  AxisTicks ticks(const Axis& axis, double most_gaps) const;

  std::string format(Instant time, bool as_day = false) const;  // empty for NaN
  std::string format(Duration duration) const;
  std::string format_roughly(Duration duration) const;  // to about two digits
  bool has_dates() const { return has_dates_; }

 private:
  TimeFrame frame_;
  TimeForm form_;
  double unit_seconds_;
  bool has_dates_;
  TimeZone zone_;
};

}  // namespace pathmill::report
