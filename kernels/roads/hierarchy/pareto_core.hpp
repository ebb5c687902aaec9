// Returns the customisation of the low cells of a hierarchy for all uses of the base weights at once.
//
// Between two ranks it keeps every Pareto-optimal subpath through contracted ranks below both, the cheapest
// first and the fastest last. Every Pareto-optimal route climbs from its source to the core, crosses it and
// descends to its target, so only the core needs a metric of its own for each use.
//
// Source: Storandt, "Route Planning for Bicycles: Exact Constrained Shortest Paths Made Practical via
// Contraction Hierarchy", here on the order of a customisable hierarchy.
#pragma once

#include "kernels/base/edge_weights.hpp"
#include "kernels/base/route_order.hpp"
#include "kernels/roads/hierarchy/cells.hpp"

namespace pathmill {

// The largest array of an index. It takes half the room if all totals are whole and fit in 32 bits.
struct SubpathTotals {
  struct Narrow {
    std::uint32_t cost;
    std::uint32_t time;
  };

  Frozen<Subpath, Narrow> narrow;  // one of the two is empty
  Frozen<Subpath, Totals> wide;

  Totals operator[](Subpath subpath) const {
    if (narrow.empty()) return wide[subpath];
    return {{static_cast<double>(narrow[subpath].cost)}, {static_cast<double>(narrow[subpath].time)}};
  }
};

// A network with turns has rows for them, which are no hops.
inline std::uint32_t hops_of(const Topology& topology, RowId row) {
  return topology.derivation && topology.derivation->road[row] == no_id<RowId> ? 0 : 1;
}

struct ParetoCore : ContractedCells {
  SubpathTotals totals;
  Frozen<Subpath, std::uint16_t> hops;  // a subpath stays within one cell, so they are few

  // For a shortcut of `top`. no_id if it has no subpath.
  Subpath best_subpath(Shortcut shortcut, Objective objective) const {
    if (subpaths(shortcut).empty()) return no_id<Subpath>;
    return objective == Objective::cost ? first_subpath[shortcut]
                                        : id_at<Subpath>(index_of(first_subpath[next_id(shortcut)]) - 1);
  }

  void arrays(auto visit) {
    ContractedCells::arrays(visit);
    visit("narrow_totals", totals.narrow);
    visit("wide_totals", totals.wide);
    visit("hops", hops);
  }
};

ParetoCore build_pareto_core(const EliminationTree& tree, const Topology& topology,
                             const EdgeWeights& weights, std::uint32_t cell_size = default_cell_size);

// The same with only the best subpaths, for a batch that asks for nothing else.
ParetoCore build_core_for(Objective objective, const EliminationTree& tree, const Topology& topology,
                          const EdgeWeights& weights, std::uint32_t cell_size = default_cell_size);

}  // namespace pathmill
