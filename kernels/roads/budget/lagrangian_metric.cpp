#include "kernels/roads/budget/lagrangian_metric.hpp"

#include <algorithm>

#include "kernels/model/support/random.hpp"
#include "kernels/roads/budget/core_bounds.hpp"

namespace pathmill {
namespace {

constexpr std::size_t sample_size = 64;
constexpr std::size_t max_sample_tries = 20 * sample_size;
constexpr double multiplier_ratio = 2;  // between neighbouring lanes

struct Sample {
  Totals cheapest;
  Totals fastest;
};

std::vector<Sample> sample_routes(std::size_t vertex_count, RouteFinder& cheapest, RouteFinder& fastest) {
  std::vector<Sample> samples;
  Random random(vertex_count);
  Allowance unlimited;
  for (std::size_t tries = 0; tries < max_sample_tries && samples.size() < sample_size; ++tries) {
    const Ends ends{id_at<VertexId>(random.below(vertex_count)), id_at<VertexId>(random.below(vertex_count))};
    const auto cheap = cheapest.find(ends, unlimited);
    const auto fast = fastest.find(ends, unlimited);
    if (cheap && fast) samples.push_back({*cheap, *fast});
  }
  return samples;
}

double quantile(std::vector<double> values, double share) {
  std::sort(values.begin(), values.end());
  return values[static_cast<std::size_t>(share * static_cast<double>(values.size() - 1))];
}

Multipliers choose_multipliers(const std::vector<Sample>& samples, const EdgeWeights::Summary& summary) {
  std::vector<double> prices;
  for (const auto& [cheap, fast] : samples) {
    if (fast.cost > cheap.cost && cheap.time > fast.time)
      prices.push_back((fast.cost - cheap.cost).value / (cheap.time - fast.time).value);
  }
  const double centre =
      prices.empty() ? (summary.cost.sum + 1) / (summary.time.sum + 1) : quantile(prices, 0.5);
  Multipliers multipliers{.count = time_lane};
  double multiplier =
      std::clamp(centre, 1e-100, 1e100) / (multiplier_ratio * multiplier_ratio * std::sqrt(multiplier_ratio));
  for (std::size_t lane = 1; lane < time_lane; ++lane, multiplier *= multiplier_ratio)
    multipliers.of_lane[lane] = {multiplier};
  return multipliers;
}

LagrangianMetric::Setting choose_setting(const std::vector<Sample>& samples,
                                         const EdgeWeights::Summary& summary) {
  LagrangianMetric::Setting setting{choose_multipliers(samples, summary), {}};
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    std::vector<double> lengths;
    for (const auto& [cheap, fast] : samples) {
      const double length =
          std::max(setting.multipliers.weigh(lane, cheap), setting.multipliers.weigh(lane, fast));
      if (length > 0) lengths.push_back(length);
    }
    if (lengths.empty())
      lengths.push_back(setting.multipliers.weigh(lane, {{summary.cost.sum}, {summary.time.sum}}));
    setting.scales[lane] = LaneScale::for_distance(quantile(lengths, 0.9));
  }
  return setting;
}

}  // namespace

LagrangianMetric build_lagrangian_metric(const EliminationTree& hierarchy, const ParetoCore& core,
                                         const EdgeWeights& weights, RouteFinder& cheapest,
                                         RouteFinder& fastest, InstructionSet instructions) {
  const LagrangianMetric::Setting setting =
      choose_setting(sample_routes(hierarchy.size(), cheapest, fastest), weights.summary());
  return {customise_core(core, LagrangianWeigher{LagrangianLanes(setting), core}, instructions),
          std::vector{setting}};
}

}  // namespace pathmill
