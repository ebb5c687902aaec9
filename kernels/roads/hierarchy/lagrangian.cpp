#include "kernels/roads/hierarchy/lagrangian.hpp"

namespace pathmill {

LaneMix Multipliers::mix_for(Multiplier multiplier) const {
  std::size_t lane = 0;
  while (lane + 1 < count && of_lane[lane + 1].value <= multiplier.value) ++lane;
  const double beyond = multiplier.value - of_lane[lane].value;
  if (beyond == 0) return {{lane, lane}, {0.5, 0.5}};
  if (lane + 1 == count) return {{lane, time_lane}, {1, beyond}};
  const double share = beyond / (of_lane[lane + 1].value - of_lane[lane].value);
  return {{lane, lane + 1}, {1 - share, share}};
}

LagrangianLanes::LagrangianLanes(const Setting& setting) : multipliers_(setting.multipliers) {
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    const double scale = setting.scales[lane].steps_per_unit;
    per_cost_[lane / 4][lane % 4] = multipliers_.weigh(lane, {{scale}, {0}});
    per_time_[lane / 4][lane % 4] = multipliers_.weigh(lane, {{0}, {scale}});
    unit_[lane] = setting.scales[lane].weight(1);
  }
}

LagrangianBound::LagrangianBound(const LagrangianLanes& lagrangian, Multiplier value_of_time)
    : lagrangian_(&lagrangian),
      value_of_time_(value_of_time),
      mix_(lagrangian.multipliers().mix_for(value_of_time)) {
  for (std::size_t side = 0; side < 2; ++side) mix_.shares[side] *= lagrangian.unit(mix_.lanes[side]);
  for (std::size_t lane = 0; lane < time_lane; ++lane) {
    const double excess = lagrangian.multipliers().of_lane[lane].value - value_of_time.value;
    if (excess < 0) continue;
    unit_[lane] = lagrangian.unit(lane);
    excess_[lane] = excess;
  }
}

std::size_t LagrangianBound::sharpest_lane(const Lanes& lanes, Duration spare) const {
  std::size_t best = mix_.lanes[0];
  for (std::size_t lane = best + 1; lane < time_lane; ++lane)
    best = bound_by(lane, lanes, spare) > bound_by(best, lanes, spare) ? lane : best;
  return best;
}

Duration LagrangianBound::least_time(const Lanes& lanes, Cost ceiling) const {
  Duration least = lagrangian_->time_in(lanes);
  for (std::size_t lane = 1; lane < time_lane; ++lane) {
    const double over = steps(lanes, lane) * unit_[lane] * (1 - rounding_margin) - ceiling.value;
    if (excess_[lane] > 0 && over > least.value * excess_[lane]) least = {over / excess_[lane]};
  }
  return least;
}

Duration LagrangianBound::most_time(const Lanes& lanes, Cost ceiling) const {
  Duration most = Duration::infinite();
  for (std::size_t lane = 0; lane < time_lane; ++lane) {
    const double shortfall = value_of_time_.value - lagrangian_->multipliers().of_lane[lane].value;
    const double room = ceiling.value * (1 + rounding_margin) - lagrangian_->weight_in(lanes, lane);
    if (shortfall > 0) most = std::min(most, Duration{std::max(0.0, room) / shortfall});
  }
  return most;
}

void LagrangianBound::weigh_limit(const Lanes& lanes, Totals limits, Lanes& most) const {
  const auto weight_limit = [&](std::size_t lane) {
    if (lane == time_lane) return limits.time.value;
    const double excess = lagrangian_->multipliers().of_lane[lane].value - value_of_time_.value;
    return limits.cost.value +
           (excess > 0 ? excess * limits.time.value : excess * lagrangian_->time_in(lanes).value);
  };
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    const double count = 1 + std::max(0.0, weight_limit(lane)) / lagrangian_->unit(lane);
    most.values[lane] = count < Lanes::far ? static_cast<std::uint32_t>(count) : 2 * Lanes::far;
  }
}

}  // namespace pathmill
