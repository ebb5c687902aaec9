// Returns the customisation of the low cells of a hierarchy for all uses of the base weights at once.
//
// Each shortcut keeps every Pareto-optimal subpath through contracted ranks below it, the cheapest first and
// the fastest last. The ranks that remain, about one in a hundred, are the core. Every Pareto-optimal route
// climbs from its source to the core, crosses it and descends to its target, so only the core needs a metric
// of its own for each use.
//
// Source: Storandt, "Route Planning for Bicycles: Exact Constrained Shortest Paths Made Practical via
// Contraction Hierarchy", here on the order of a customisable hierarchy.
#pragma once

#include "kernels/base/edge_weights.hpp"
#include "kernels/base/route_order.hpp"
#include "kernels/roads/hierarchy/subpaths.hpp"
#include "kernels/roads/hierarchy/triangles.hpp"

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

// Which ranks are contracted, and what the subpaths of each shortcut are made of.
struct ContractedCells {
  Frozen<Shortcut, Subpath> first_subpath;
  Frozen<Subpath, SubpathParts> parts;  // whose leaves are rows
  Hierarchy top;                        // the core, with its own ranks
  Frozen<Rank, Rank> core_rank;         // of each rank of the whole hierarchy; no_id below the core
  Frozen<Rank, Rank> whole_rank;        // of each rank of `top`

  bool is_low(Rank rank) const { return rank != no_id<Rank> && core_rank[rank] == no_id<Rank>; }
  IdRange<Subpath> subpaths(Shortcut shortcut) const {
    return {first_subpath[shortcut], first_subpath[next_id(shortcut)]};
  }

  // The shortcut of the whole hierarchy that a shortcut of `top`, at its rank `lower`, stands for.
  Shortcut whole_shortcut(const Hierarchy& whole, Rank lower, Shortcut shortcut) const {
    return id_at<Shortcut>(index_of(shortcut) - index_of(shortcut_up(top.first_link[lower])) +
                           index_of(shortcut_up(whole.first_link[whole_rank[lower]])));
  }
};

struct ParetoCore : ContractedCells {
  SubpathTotals totals;
  Frozen<Subpath, std::uint16_t> hops;  // a subpath stays within one cell, so they are few

  // no_id if the shortcut has no subpath.
  Subpath best_subpath(Shortcut shortcut, Objective objective) const {
    if (subpaths(shortcut).empty()) return no_id<Subpath>;
    return objective == Objective::cost ? first_subpath[shortcut]
                                        : id_at<Subpath>(index_of(first_subpath[next_id(shortcut)]) - 1);
  }

  void arrays(auto visit) {
    visit("first_piece", first_subpath);
    visit("narrow_totals", totals.narrow);
    visit("wide_totals", totals.wide);
    visit("hops", hops);
    visit("parts", parts);
    visit("core_rank", core_rank);
    visit("whole_rank", whole_rank);
    top.arrays(visit);
  }
};

// A cell with more ranks than this reaches into the core.
inline constexpr std::uint32_t default_cell_size = 1024;

ParetoCore build_pareto_core(const Hierarchy& hierarchy, const Topology& topology, const EdgeWeights& weights,
                             std::uint32_t cell_size = default_cell_size);

// The same with only the best subpaths, for a batch that asks for nothing else.
ParetoCore build_core_for(Objective objective, const Hierarchy& hierarchy, const Topology& topology,
                          const EdgeWeights& weights);

}  // namespace pathmill
