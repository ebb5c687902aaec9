// Eight weightings of the arcs, as whole numbers in lanes: the cost, six blends cost + rate * time, and the
// time.
//
// Blends price a deadline. If cost + rate * time sums to at least D on every way to the target, then one who
// has the time T left pays at least D - rate * T (Lagrangian relaxation).
#pragma once

#include <algorithm>
#include <array>

#include "kernels/hierarchy/lanes.hpp"
#include "kernels/timed/timed_graph.hpp"

namespace pathmill::timed {

class Blends {
 public:
  static constexpr std::size_t time_lane = lane_count - 1;

  // The rates and the precision follow the graph's own weights.
  explicit Blends(const TimedGraph& graph);

  // Rounds down. Both weights are finite and at least 0.
  [[gnu::always_inline]] void weigh(Cost cost, Duration time, Lanes& lanes) const {
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      const double steps = cost.value * per_cost_[lane] + time.value * per_time_[lane];
      lanes.values[lane] =
          static_cast<std::uint32_t>(static_cast<std::int32_t>(steps < Lanes::far ? steps : Lanes::far));
    }
  }

  // The most that a route within these limits, which may be infinite, can weigh. Saturated lanes do not
  // limit.
  void weigh_limit(Cost cost, Duration time, Lanes& lanes) const;

  Cost cost_in(const Lanes& lanes) const { return {lanes[0] * step_[0]}; }
  Duration time_in(const Lanes& lanes) const { return {lanes[time_lane] * step_[time_lane]}; }

  // The least cost of a way that weighs at least `lanes` and takes at most `spare`.
  Cost least_cost(const Lanes& lanes, Duration spare) const {
    double most = cost_in(lanes).value;
    for (std::size_t lane = 1; lane < time_lane; ++lane)
      most = std::max(most, lanes[lane] * step_[lane] - rate_[lane] * spare.value);
    return {most};
  }

  // The lane that gives `least_cost`.
  std::size_t sharpest_lane(const Lanes& lanes, Duration spare) const;

 private:
  using PerLane = std::array<double, lane_count>;

  PerLane rate_{};
  PerLane step_{};  // what one of a lane's whole numbers stands for
  PerLane per_cost_{};
  PerLane per_time_{};
};

}  // namespace pathmill::timed
