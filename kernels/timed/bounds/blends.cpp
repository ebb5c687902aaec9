#include "kernels/timed/bounds/blends.hpp"

#include <cmath>
#include <numeric>

#include "kernels/hierarchy/lane_metric.hpp"

namespace pathmill::timed {
namespace {

// In multiples of the network's own cost per unit of time.
constexpr std::array<double, Blends::time_lane> relative_rates{0, 0.15, 0.35, 0.7, 1.3, 2.6, 6};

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

Blends::Blends(const TimedGraph& graph) {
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
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    const double cost_share = lane == time_lane ? 0 : 1;
    const double rate = lane == time_lane ? 1 : relative_rates[lane] * cost / time;
    rate_[lane] = std::isfinite(rate) ? rate : 0;
    step_[lane] = LaneScale::for_distance(many_hops * (cost_share * cost + rate_[lane] * time)).weight(1);
    per_cost_[lane] = cost_share / step_[lane];
    per_time_[lane] = rate_[lane] / step_[lane];
  }
}

void Blends::weigh_limit(Cost cost, Duration time, Lanes& lanes) const {
  const auto product = [](double weight, double steps) {
    return steps == 0 ? 0 : std::max(0.0, weight) * steps;
  };
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    const double steps = 1 + product(cost.value, per_cost_[lane]) + product(time.value, per_time_[lane]);
    lanes.values[lane] = steps < Lanes::far ? static_cast<std::uint32_t>(steps) : 2 * Lanes::far;
  }
}

std::size_t Blends::sharpest_lane(const Lanes& lanes, Duration spare) const {
  const auto bound = [&](std::size_t lane) { return lanes[lane] * step_[lane] - rate_[lane] * spare.value; };
  std::size_t best = 0;
  for (std::size_t lane = 1; lane < time_lane; ++lane) best = bound(lane) > bound(best) ? lane : best;
  return best;
}

}  // namespace pathmill::timed
