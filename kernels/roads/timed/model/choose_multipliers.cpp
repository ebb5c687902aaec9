#include "kernels/roads/timed/model/choose_multipliers.hpp"

#include <cmath>

namespace pathmill::timed {
namespace {

// In multiples of the network's own cost per unit of time.
constexpr std::array<double, time_lane> relative_multipliers{0, 0.15, 0.35, 0.7, 1.3, 2.6, 6};
constexpr std::array<double, time_lane> relative_above_value_of_time{0, 0, 0.2, 0.5, 1.1, 2.4, 6};

}  // namespace

LagrangianLanes choose_multipliers(const TimedGraph& graph, Multiplier value_of_time) {
  const double cost = graph.usual().cost.value;
  const double time = graph.usual().time.value;
  const double many_hops = 16 * std::sqrt(static_cast<double>(graph.vertex_count()));
  LagrangianLanes::Setting setting{{.count = time_lane}, {}};
  for (std::size_t lane = 1; lane < time_lane; ++lane) {
    const double excess =
        (value_of_time.value > 0 ? relative_above_value_of_time : relative_multipliers)[lane] * cost / time;
    setting.multipliers.of_lane[lane] = {value_of_time.value + (std::isfinite(excess) ? excess : 0)};
  }
  for (std::size_t lane = 0; lane < lane_count; ++lane)
    setting.scales[lane] =
        LaneScale::for_distance(many_hops * setting.multipliers.weigh(lane, {{cost}, {time}}));
  return LagrangianLanes(setting);
}

}  // namespace pathmill::timed
