// Returns the customisation of the core for one objective: the exact length and the parts of each shortcut
// that may lie on a shortest path.
#pragma once

#include "kernels/roads/hierarchy/shortest_shortcuts.hpp"

namespace pathmill {

struct ExactShortcut {
  Length length;
  Depth upper_depth;
  Subpath subpath;
};

// The shortcuts of one direction that lie on a shortest path, by their lower rank in the core.
struct ExactShortcuts {
  Frozen<Rank, std::uint32_t> first;
  Frozen<std::size_t, ExactShortcut> shortcuts;

  std::span<const ExactShortcut> operator[](Rank lower) const {
    return {shortcuts.data() + first[lower], shortcuts.data() + first[next_id(lower)]};
  }
};

// The core's exact lengths under one objective, and what each shortcut is made of.
struct ExactMetric {
  ExactShortcuts up;
  ExactShortcuts down;
  Frozen<Subpath, SubpathParts> parts;  // whose leaves are the core's own subpaths
  Frozen<Subpath, std::uint32_t> hops;

  void arrays(auto visit) {
    visit("up_first", up.first);
    visit("up_ways", up.shortcuts);
    visit("down_first", down.first);
    visit("down_ways", down.shortcuts);
    visit("parts", parts);
    visit("hops", hops);
  }
};

ExactMetric build_exact_metric(const ParetoCore& core, const ShortestShortcuts& shortest,
                               Objective objective);

// The whole hierarchy under one objective.
struct ExactHierarchy {
  const EliminationTree& hierarchy;
  const ParetoCore& core;
  const ExactMetric& metric;
  Objective objective;

  // Calls take(shortcut) for each shortcut that leads up from `lower`, or down to it. Below the core a
  // shortcut's subpath is the core's, and else the metric's.
  template <class Take>
  void for_each_shortcut(Rank lower, bool is_up, Take take) const {
    for_each_shortcut_with_hops(
        lower, is_up, [&](const ExactShortcut& shortcut, std::uint32_t /*hops*/) { take(shortcut); });
  }

  template <class Take>
  void for_each_shortcut_with_hops(Rank lower, bool is_up, Take take) const {
    if (!core.is_low(lower)) {
      for (const ExactShortcut& shortcut : (is_up ? metric.up : metric.down)[core.core_rank[lower]])
        take(shortcut, metric.hops[shortcut.subpath]);
      return;
    }
    // Of those with the same ends, the first is the cheapest and the last the fastest.
    const IdRange<Subpath> subpaths = core.subpaths(lower, is_up);
    const bool is_by_cost = objective == Objective::cost;
    const std::size_t end_one = is_by_cost ? subpaths.begin().index : subpaths.end().index - 1;
    for (const Subpath subpath : subpaths) {
      const Depth depth = core.upper_depth(subpath);
      const auto rival = id_at<Subpath>(is_by_cost ? index_of(subpath) - 1 : index_of(subpath) + 1);
      if (index_of(subpath) == end_one || core.upper_depth(rival) != depth)
        take(ExactShortcut{Length::of(core.totals[subpath], objective), depth, subpath},
             std::uint32_t{core.hops[subpath]});
    }
  }
};

}  // namespace pathmill
