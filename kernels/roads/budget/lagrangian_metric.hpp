// Prepared distances that give Lagrangian lower bounds to budget queries.
#pragma once

#include "kernels/base/route_finder.hpp"
#include "kernels/roads/hierarchy/lagrangian.hpp"
#include "kernels/roads/hierarchy/lane_metric.hpp"
#include "kernels/roads/hierarchy/pareto_core.hpp"

namespace pathmill {

// The core's lengths by cost, by time and by the Lagrangian weights of six multipliers.
struct LagrangianMetric {
  using Setting = LagrangianLanes::Setting;

  LaneMetric lanes;
  Frozen<std::size_t, Setting> settings;  // one value

  const Setting& setting() const { return settings[0]; }

  void arrays(auto visit) {
    lanes.arrays(visit);
    visit("setting", settings);
  }
};

// The multipliers centre on what time costs in this network: the extra cost of the fastest route for each
// tick that it saves on the cheapest, over a sample of pairs.
LagrangianMetric build_lagrangian_metric(const EliminationTree& hierarchy, const ParetoCore& core,
                                         const EdgeWeights& weights, RouteFinder& cheapest,
                                         RouteFinder& fastest, InstructionSet instructions);

// The weigher of that metric, for core_bounds.hpp.
struct LagrangianWeigher {
  LagrangianLanes lagrangian;
  const ParetoCore& core;

  [[gnu::always_inline]] void weigh(Subpath subpath, Lanes& lanes) const {
    lagrangian.weigh(core.totals[subpath], lanes);
  }
};

}  // namespace pathmill
