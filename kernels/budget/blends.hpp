#pragma once

#include <array>

#include "kernels/graph/route.hpp"
#include "kernels/hierarchy/lanes.hpp"

namespace pathmill {

// A price for time. No route within a budget costs less than the least of cost + slope * time over all
// routes, less slope * budget: the Lagrangian bound.
struct Slope {
  double value = 0;
  double blend(Totals totals) const { return totals.cost.value + value * totals.time.value; }
};

inline constexpr std::size_t time_lane = lane_count - 1;

// The slopes of the lanes before the time lane. They rise from 0, so the first lane is the cost.
struct Slopes {
  std::array<Slope, time_lane> of_lane{};
  std::size_t count = 1;
};

// Consistent lower bounds on the way from a vertex to the target, one for each lane.
using ToGo = std::array<double, lane_count>;

// Bounds are loosened by this share, which is far more than rounding can add to them.
inline constexpr double rounding_margin = 1e-11;

}  // namespace pathmill
