#include "kernels/roads/equilibrium/joint_step.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill {

void JointStep::add(const Exchange& exchange, std::span<const CarriagewayId> own_roads,
                    std::span<const CarriagewayId> roads_of_main) {
  const std::size_t first = steps_.size();
  steps_.insert(steps_.end(), own_roads.begin(), own_roads.end());
  steps_.insert(steps_.end(), roads_of_main.begin(), roads_of_main.end());
  shifts_.push_back({exchange, first, first + own_roads.size(), steps_.size(),
                     -exchange.route->trips * exchange.car_units, exchange.spare_trips * exchange.car_units,
                     (exchange.route->fixed_cost - exchange.main_route->fixed_cost) / exchange.time_factor});
}

double JointStep::difference(const Shift& shift, const auto& value_of) const {
  double own = 0;
  double of_main = 0;
  for (std::size_t at = shift.first_step; at < shift.first_of_main; ++at) own += value_of(steps_[at]);
  for (std::size_t at = shift.first_of_main; at < shift.end_step; ++at) of_main += value_of(steps_[at]);
  return own - of_main;
}

void JointStep::set_flows(const std::vector<double>& amounts) {
  std::fill(flows_.begin(), flows_.end(), 0);
  for (std::size_t each = 0; each < shifts_.size(); ++each) {
    const Shift& shift = shifts_[each];
    const double amount = amounts[each];
    for (std::size_t at = shift.first_step; at < shift.first_of_main; ++at) flows_[steps_[at]] += amount;
    for (std::size_t at = shift.first_of_main; at < shift.end_step; ++at) flows_[steps_[at]] -= amount;
  }
}

std::vector<double> JointStep::newton_direction() {
  // With less damping many routes would run out of trips early in the step.
  constexpr double damping_by_mean_excess = 30;
  constexpr int most_gradient_steps = 300;
  const std::size_t count = shifts_.size();
  std::vector<double> direction(count), residual(count), damping(count), scale(count), search(count),
      curved(count);
  double excess = 0;
  double flow = 0;
  for (std::size_t each = 0; each < count; ++each) {
    const Shift& shift = shifts_[each];
    residual[each] =
        -shift.fixed_rise - difference(shift, [&](CarriagewayId road) { return roads_[road].time(); });
    excess -= std::abs(residual[each]) * shift.least;
    flow -= shift.least;
  }
  if (excess == 0) return direction;
  double error = 0;
  for (std::size_t each = 0; each < count; ++each) {
    const Shift& shift = shifts_[each];
    double slope = damping[each] =
        damping_by_mean_excess * excess / flow * (1 / shift.most - 1 / shift.least);
    for (std::size_t at = shift.first_step; at < shift.end_step; ++at) slope += roads_[steps_[at]].slope();
    scale[each] = 1 / slope;
    search[each] = residual[each] * scale[each];
    error += residual[each] * search[each];
  }
  const double small_error = 1e-4 * error;
  for (int step = 0; step < most_gradient_steps && error > small_error; ++step) {
    set_flows(search);
    for (const CarriagewayId road : flows_.ids()) flows_[road] *= roads_[road].slope();
    double curvature = 0;
    for (std::size_t each = 0; each < count; ++each) {
      curved[each] = damping[each] * search[each] +
                     difference(shifts_[each], [&](CarriagewayId road) { return flows_[road]; });
      curvature += curved[each] * search[each];
    }
    if (!(curvature > 0)) break;
    const double length = error / curvature;
    double next_error = 0;
    for (std::size_t each = 0; each < count; ++each) {
      direction[each] += length * search[each];
      residual[each] -= length * curved[each];
      next_error += residual[each] * residual[each] * scale[each];
    }
    for (std::size_t each = 0; each < count; ++each)
      search[each] = residual[each] * scale[each] + next_error / error * search[each];
    error = next_error;
  }
  return direction;
}

bool JointStep::follow(const std::vector<double>& direction, double length) {
  std::vector<double> amounts(shifts_.size());
  double rise_at_start = 0;
  for (std::size_t each = 0; each < shifts_.size(); ++each) {
    const Shift& shift = shifts_[each];
    amounts[each] = std::clamp(length * direction[each], shift.least, shift.most) - shift.taken;
    rise_at_start += amounts[each] * shift.fixed_rise;
  }
  set_flows(amounts);
  double rise_at_end = rise_at_start;
  for (const CarriagewayId road : flows_.ids()) {
    Carriageway moved = roads_[road];
    moved.set_flow(moved.flow() + flows_[road]);
    rise_at_start += flows_[road] * roads_[road].time();
    rise_at_end += flows_[road] * moved.time();
  }
  if (!(rise_at_start < 0 && std::isfinite(rise_at_end))) return false;
  const double share = rise_at_end <= 0 ? 1 : rise_at_start / (rise_at_start - rise_at_end);
  for (std::size_t each = 0; each < shifts_.size(); ++each) shifts_[each].taken += share * amounts[each];
  for (const CarriagewayId road : flows_.ids())
    roads_[road].set_flow(roads_[road].flow() + share * flows_[road]);
  return rise_at_end < 0;
}

void JointStep::take() {
  const std::vector<double> direction = newton_direction();
  double length = 1;  // at first only until some route runs out of trips
  for (std::size_t each = 0; each < shifts_.size(); ++each) {
    if (direction[each] * length < shifts_[each].least) length = shifts_[each].least / direction[each];
  }
  constexpr int most_doublings = 8;
  for (int doubling = 0; doubling < most_doublings && follow(direction, length); ++doubling) length *= 2;
  for (const Shift& shift : shifts_) {
    const Exchange& exchange = shift.exchange;
    const double trips =
        std::clamp(shift.taken / exchange.car_units, -exchange.route->trips, exchange.main_route->trips);
    exchange.route->trips += trips;
    exchange.main_route->trips -= trips;
  }
}

}  // namespace pathmill
