#include "kernels/roads/timed/potentials/choose_multipliers.hpp"

#include <cmath>
#include <numeric>

namespace pathmill::timed {
namespace {

// In multiples of the network's own cost per unit of time.
constexpr std::array<double, time_lane> relative_multipliers{0, 0.15, 0.35, 0.7, 1.3, 2.6, 6};
constexpr std::array<double, time_lane> relative_above_wage{0, 0, 0.2, 0.5, 1.1, 2.4, 6};

// Leaves out the largest hundredth, which may be prohibitive weights that no route uses.
double trimmed_mean(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  values.resize(values.size() - values.size() / 100);
  return values.empty()
             ? 0
             : std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double mean_finite_value(std::span<const ProfilePoint> points) {
  double sum = 0;
  for (const ProfilePoint& point : points) sum += std::isfinite(point.value) ? point.value : 0;
  return sum / static_cast<double>(points.size());
}

}  // namespace

LagrangianLanes choose_multipliers(const TimedGraph& graph, Multiplier wage) {
  const Network& network = graph.network();
  std::vector<double> costs;
  std::vector<double> times;
  for (const TimedArc& arc : graph.sample()) {
    const bool has_tolls = arc.tolls != no_id<ProfileId>;
    const bool has_factors = arc.factors != no_id<ProfileId>;
    costs.push_back(arc.cost.value + (has_tolls ? mean_finite_value(network.cost_profiles[arc.tolls]) : 0));
    times.push_back(arc.time.value *
                    (has_factors ? mean_finite_value(network.time_profiles[arc.factors]) : 1));
  }
  const double cost = trimmed_mean(costs);
  const double time = trimmed_mean(times);
  const double many_hops = 16 * std::sqrt(static_cast<double>(graph.vertex_count()));
  LagrangianLanes::Setting setting{{.count = time_lane}, {}};
  for (std::size_t lane = 1; lane < time_lane; ++lane) {
    const double excess = (wage.value > 0 ? relative_above_wage : relative_multipliers)[lane] * cost / time;
    setting.multipliers.of_lane[lane] = {wage.value + (std::isfinite(excess) ? excess : 0)};
  }
  for (std::size_t lane = 0; lane < lane_count; ++lane)
    setting.scales[lane] =
        LaneScale::for_distance(many_hops * setting.multipliers.weigh(lane, {{cost}, {time}}));
  return LagrangianLanes(setting);
}

}  // namespace pathmill::timed
