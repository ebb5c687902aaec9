// Returns a Pareto core (see pareto_core.hpp) in the cost, the time and some further columns, and the
// customisation of the whole hierarchy for each of those, which gives their potentials.
#pragma once

#include <array>
#include <span>

#include "kernels/roads/hierarchy/lane_metric.hpp"
#include "kernels/roads/hierarchy/pareto_core.hpp"

namespace pathmill {

struct ResourceCore : ContractedCells {
  Frozen<std::size_t, double> weights;  // `stride` values for each subpath
  std::size_t stride = 0;
  // The core's ranks as vertices and its subpaths as rows. Two more vertices for each depth have no arcs.
  Adjacency arcs;
  LaneMetric lanes;
  std::array<LaneScale, lane_count> lane_scales;
};

inline constexpr std::size_t max_core_columns = 4;

ResourceCore build_resource_core(const Hierarchy& hierarchy, const Topology& topology,
                                 const EdgeWeights& weights, std::span<const TickColumn> columns,
                                 InstructionSet instructions, std::uint32_t cell_size = default_cell_size);

}  // namespace pathmill
