#include "io/time/time_zone.hpp"

#include <date/tz.h>

#include <algorithm>
#include <cmath>

#include "io/time/time_text.hpp"

namespace pathmill {
namespace {

std::chrono::seconds whole_seconds(double seconds) {
  return std::chrono::seconds(static_cast<std::int64_t>(std::floor(std::clamp(seconds, -1e11, 1e11))));
}

}  // namespace

std::optional<TimeZone> TimeZone::find(const std::string& name) {
  TimeZone zone;
  if (const auto offset = name.empty() ? 0 : parse_utc_offset(name)) {
    zone.fixed_offset_ = *offset;
    return zone;
  }
  try {
    zone.rules_ = date::locate_zone(name);
    zone.offset_at(0);  // loads the rules, which fails for a file that holds none
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
  return zone;
}

double TimeZone::offset_at(double utc) const {
  if (rules_ == nullptr) return fixed_offset_;
  return static_cast<double>(rules_->get_info(date::sys_seconds(whole_seconds(utc))).offset.count());
}

std::optional<double> TimeZone::to_utc(double local) const {
  if (rules_ == nullptr) return local - fixed_offset_;
  const date::local_info info = rules_->get_info(date::local_seconds(whole_seconds(local)));
  if (info.result != date::local_info::unique) return std::nullopt;
  return local - static_cast<double>(info.first.offset.count());
}

}  // namespace pathmill
