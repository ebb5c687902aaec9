// Returns the customisation of the core for one objective: each shortcut's exact length, and its parts.
//
// An upward pass over the lower triangles measures the shortcuts. A downward pass over the other triangles,
// the perfect customisation, drops those that lie on no shortest path.
//
// Source: Dibbelt, Strasser and Wagner, "Customizable Contraction Hierarchies".
#pragma once

#include "kernels/roads/hierarchy/pareto_core.hpp"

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

ExactMetric build_exact_metric(const Hierarchy& hierarchy, const ParetoCore& core, Objective objective);

// The whole hierarchy under one objective.
struct ExactHierarchy {
  const Hierarchy& hierarchy;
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
    for (const LinkId link : hierarchy.links(lower)) {
      const Subpath subpath = core.best_subpath(is_up ? shortcut_up(link) : shortcut_down(link), objective);
      if (subpath != no_id<Subpath>)
        take(ExactShortcut{Length::of(core.totals[subpath], objective), hierarchy.upper_depth[link], subpath},
             std::uint32_t{core.hops[subpath]});
    }
  }
};

}  // namespace pathmill
