#pragma once

#include <optional>
#include <vector>

#include "kernels/roads/timed/profile_cursor.hpp"

namespace pathmill::timed {

struct Interval {
  Instant from;
  Instant to;
};

// A set of times on the network's clock, which repeats if the profiles do.
class Hours {
 public:
  Hours() = default;  // all times
  Hours(const std::vector<Interval>& intervals, std::optional<Duration> period);

  // Until when the set lasts without a break from `from`. Earlier than `from` if that is not in the set.
  Instant lasts_until(Instant from) const;

  double least_toll(std::span<const ProfilePoint> points) const;
  double least_factor(std::span<const ProfilePoint> points) const;

 private:
  Duration day_of(Instant time) const;

  bool is_everything_ = true;
  double period_ = 0;
  std::vector<Interval> intervals_;  // apart and rising; if periodic, all that touch the first period
};

}  // namespace pathmill::timed
