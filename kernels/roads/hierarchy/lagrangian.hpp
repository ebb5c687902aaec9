// Returns lower bounds on the cost of a route that may take only so much time.
//
// A multiplier is a price for time, and a route's Lagrangian weight is cost + multiplier * time. If that is
// at least D on every route, then one with the time T to spare costs at least D - multiplier * T. Eight
// weightings go side by side in lanes: the cost, six multipliers, and the time.
//
// Source: Handler and Zang, "A Dual Algorithm for the Constrained Shortest Path Problem".
#pragma once

#include <algorithm>
#include <array>

#include "kernels/model/route.hpp"
#include "kernels/roads/hierarchy/lanes.hpp"

namespace pathmill {

struct Multiplier {
  double value = 0;
  double weigh(Totals totals) const { return totals.cost.value + value * totals.time.value; }
};

inline constexpr std::size_t time_lane = lane_count - 1;

// Consistent lower bounds on the distance from a vertex to the target, one for each lane.
using Potentials = std::array<double, lane_count>;

// Bounds are loosened by this share, which is far more than rounding can add to them.
inline constexpr double rounding_margin = 1e-11;

// Two lanes that together bound the Lagrangian weight of a multiplier that has no lane.
struct LaneMix {
  std::array<std::size_t, 2> lanes{};
  std::array<double, 2> shares{};

  double bound(const Potentials& potentials) const {
    return shares[0] * potentials[lanes[0]] + shares[1] * potentials[lanes[1]];
  }
};

// The multipliers of the lanes before the time lane. They rise from 0, so the first lane is the cost.
struct Multipliers {
  std::array<Multiplier, time_lane> of_lane{};
  std::size_t count = 1;

  double weigh(std::size_t lane, Totals totals) const {
    return lane == time_lane ? totals.time.value : of_lane[lane].weigh(totals);
  }

  // The least weight is concave in the multiplier, so the line between the two nearest lanes lies below it.
  LaneMix mix_for(Multiplier multiplier) const;
};

// Turns costs and times into the whole numbers of the lanes, rounding down, and those back into bounds.
class LagrangianLanes {
 public:
  struct Setting {
    Multipliers multipliers;
    std::array<LaneScale, lane_count> scales;
  };

  explicit LagrangianLanes(const Setting& setting);

  const Multipliers& multipliers() const { return multipliers_; }

  // Both totals are finite and at least 0.
  [[gnu::always_inline]] void weigh(Totals totals, Lanes& lanes) const {
    std::array<Steps, 2> halves{};
#pragma GCC unroll 2
    for (std::size_t half = 0; half < 2; ++half) {
      const Reals steps = per_cost_[half] * totals.cost.value + per_time_[half] * totals.time.value;
      halves[half] = __builtin_convertvector(steps < Lanes::far ? steps : Reals{} + Lanes::far, Steps);
    }
    lanes.values = __builtin_convertvector(
        __builtin_shufflevector(halves[0], halves[1], 0, 1, 2, 3, 4, 5, 6, 7), Lanes::Vector);
  }

  double unit(std::size_t lane) const { return unit_[lane]; }
  double weight_in(const Lanes& lanes, std::size_t lane) const {
    return static_cast<std::int32_t>(lanes[lane]) * unit_[lane];
  }
  Cost cost_in(const Lanes& lanes) const { return {weight_in(lanes, 0)}; }
  Duration time_in(const Lanes& lanes) const { return {weight_in(lanes, time_lane)}; }
  Potentials potentials(const Lanes& lanes) const {
    Potentials weights;
    for (std::size_t lane = 0; lane < lane_count; ++lane) weights[lane] = weight_in(lanes, lane);
    return weights;
  }

 private:
  using Reals = double __attribute__((vector_size(32)));
  using Steps = std::int32_t __attribute__((vector_size(16)));

  alignas(32) std::array<Reals, 2> per_cost_{};
  alignas(32) std::array<Reals, 2> per_time_{};
  std::array<double, lane_count> unit_{};  // what one of a lane's whole numbers stands for
  Multipliers multipliers_;
};

// Bounds cost + value_of_time * time for a route that weighs at least some lanes, and may take only so much
// time. A multiplier above the value of time prices that limit with what it has in excess. Borrows the lanes.
class LagrangianBound {
 public:
  LagrangianBound(const LagrangianLanes& lagrangian, Multiplier value_of_time);

  const LagrangianLanes& lagrangian() const { return *lagrangian_; }

  // `spare` is finite.
  Cost least_cost(const Lanes& lanes, Duration spare) const {
    double most = steps(lanes, mix_.lanes[0]) * mix_.shares[0] + steps(lanes, mix_.lanes[1]) * mix_.shares[1];
    for (std::size_t lane = 1; lane < time_lane; ++lane) most = std::max(most, bound_by(lane, lanes, spare));
    return {most};
  }

  // The lane that comes closest to `least_cost`.
  std::size_t sharpest_lane(const Lanes& lanes, Duration spare) const;

  // The least and the most time that such a route can take and still cost at most `ceiling`.
  Duration least_time(const Lanes& lanes, Cost ceiling) const;
  Duration most_time(const Lanes& lanes, Cost ceiling) const;

  // The most that such a route can weigh within `limits`, which may be infinite. Saturated lanes do not
  // limit.
  void weigh_limit(const Lanes& lanes, Totals limits, Lanes& most) const;

 private:
  static double steps(const Lanes& lanes, std::size_t lane) { return static_cast<std::int32_t>(lanes[lane]); }
  double bound_by(std::size_t lane, const Lanes& lanes, Duration spare) const {
    return steps(lanes, lane) * unit_[lane] - excess_[lane] * spare.value;
  }

  const LagrangianLanes* lagrangian_;
  Multiplier value_of_time_;
  LaneMix mix_;  // for the value of time itself, with shares for each step
  // Both are 0 for a multiplier below the value of time.
  std::array<double, time_lane> unit_{};
  std::array<double, time_lane> excess_{};
};

}  // namespace pathmill
