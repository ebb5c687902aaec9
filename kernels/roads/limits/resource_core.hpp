// Returns a Pareto core (see pareto_core.hpp) in the cost, the time and some further columns, and the
// customisation of that core which gives their potentials.
#pragma once

#include <array>
#include <span>

#include "kernels/roads/hierarchy/lane_metric.hpp"
#include "kernels/roads/hierarchy/pareto_core.hpp"
#include "kernels/roads/limits/resource_lanes.hpp"

namespace pathmill {

struct ResourceArc {
  Rank head;  // in the core
  Subpath subpath;
};

// The core as a graph on its ranks. It has a copy of the weights, so that a search reads them in order.
struct ResourceArcs {
  Buffer<std::uint32_t> first;
  Buffer<ResourceArc> arcs;
  Buffer<double> weights;  // ResourceCore::stride values for each arc
};

struct ResourceCore : ContractedCells {
  Frozen<std::size_t, double> weights;  // `stride` values for each subpath
  std::size_t stride = 0;
  ResourceArcs arcs;
  ResourceLanes lanes;
  LaneMetric metric;  // of the core in those lanes

  ResourceWeigher weigher() const { return {lanes, weights.data(), stride}; }
};

inline constexpr std::size_t max_core_columns = 4;

ResourceCore build_resource_core(const EliminationTree& hierarchy, const Topology& topology,
                                 const EdgeWeights& weights, std::span<const TickColumn> columns,
                                 InstructionSet instructions, std::uint32_t cell_size = default_cell_size);

}  // namespace pathmill
