#pragma once

#include <optional>
#include <string>

namespace date {
class time_zone;
}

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

 private:
  const date::time_zone* rules_ = nullptr;
  double fixed_offset_ = 0;
};

}  // namespace pathmill
