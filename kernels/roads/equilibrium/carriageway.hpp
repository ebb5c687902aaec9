// One direction of a road, whose time rises with its flow by the function of the Bureau of Public Roads.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "kernels/model/ids.hpp"

namespace pathmill {

enum class CarriagewayId : std::uint32_t {};

// time = free_time * (1 + b * (flow / capacity) ^ power)
struct VolumeDelay {
  double free_time = 0;
  double b = 0;
  double capacity = 1;  // above 0, and of no account unless the road congests
  double power = 1;

  bool congests() const { return free_time > 0 && b > 0 && power > 0; }
};

class Carriageway {
 public:
  Carriageway() = default;
  explicit Carriageway(const VolumeDelay& delay)
      : free_time_(delay.free_time * (delay.power == 0 ? 1 + delay.b : 1)),
        delay_at_capacity_(delay.congests() ? delay.free_time * delay.b : 0),
        per_capacity_(delay.congests() ? 1 / delay.capacity : 0),
        power_(delay.congests() ? delay.power : 4) {
    set_flow(0);
  }

  double flow() const { return flow_; }
  double time() const { return time_; }
  double slope() const { return slope_; }  // of the time, by the flow

  void set_flow(double flow) {
    flow_ = flow;
    const double load = std::max(flow, 0.0) * per_capacity_;
    // Below a power of 1 the slope of an empty road is infinite, and no step would ever move a trip there.
    constexpr double least_load = 1e-12;
    const double rise = power_ == 4 ? load * load * load : std::pow(std::max(load, least_load), power_ - 1);
    time_ = free_time_ + delay_at_capacity_ * rise * load;
    slope_ = delay_at_capacity_ * power_ * per_capacity_ * rise;
  }

 private:
  double time_ = 0;
  double slope_ = 0;
  double flow_ = 0;
  double free_time_ = 0;
  double delay_at_capacity_ = 0;
  double per_capacity_ = 0;
  double power_ = 4;
};

using Carriageways = IdVector<CarriagewayId, Carriageway>;

}  // namespace pathmill
