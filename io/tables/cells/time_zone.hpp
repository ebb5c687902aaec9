// Converts between local time and UTC.
#pragma once

#include <absl/time/time.h>

#include <optional>
#include <string>

namespace pathmill {

// A named zone of the system's database, or a fixed offset. Times are seconds since 1970.
class TimeZone {
 public:
  TimeZone() = default;  // UTC
  static std::optional<TimeZone> find(const std::string& name);

  double offset_at(double utc) const;
  double to_local(double utc) const { return utc + offset_at(utc); }
  // Nothing for a time that is skipped, or comes twice, when the clocks change.
  std::optional<double> to_utc(double local) const;
  absl::TimeZone rules() const { return rules_; }

 private:
  absl::TimeZone rules_;
};

}  // namespace pathmill
