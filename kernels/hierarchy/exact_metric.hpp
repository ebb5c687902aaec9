#pragma once

#include "kernels/hierarchy/pareto_core.hpp"

namespace pathmill {

struct ExactWay {
  Length length;
  Depth upper_depth;
  Piece piece;
};

// The ways of one direction that lie on a shortest path, by their lower rank in the core.
struct ExactWays {
  Frozen<Rank, std::uint32_t> first;
  Frozen<std::size_t, ExactWay> ways;

  std::span<const ExactWay> operator[](Rank lower) const {
    return {ways.data() + first[lower], ways.data() + first[next_id(lower)]};
  }
};

// The core's exact lengths under one objective, and what each way is made of.
struct ExactMetric {
  ExactWays up;
  ExactWays down;
  Frozen<Piece, PieceParts> parts;  // whose leaves are the core's own pieces

  void arrays(auto visit) {
    visit("up_first", up.first);
    visit("up_ways", up.ways);
    visit("down_first", down.first);
    visit("down_ways", down.ways);
    visit("parts", parts);
  }
};

ExactMetric build_exact_metric(const Hierarchy& hierarchy, const ParetoCore& core, Objective objective);

// The whole hierarchy under one objective.
struct ExactHierarchy {
  const Hierarchy& hierarchy;
  const ParetoCore& core;
  const ExactMetric& metric;
  Objective objective;

  // Calls take(way) for each way that leads up from `lower`, or down to it. Below the core a way's piece is
  // the core's, and else the metric's.
  template <class Take>
  void for_each_way(Rank lower, bool is_up, Take take) const {
    if (!core.is_low(lower)) {
      for (const ExactWay& way : (is_up ? metric.up : metric.down)[core.core_rank[lower]]) take(way);
      return;
    }
    for (const LinkId link : hierarchy.links(lower)) {
      const Piece piece = core.best_piece(is_up ? way_up(link) : way_down(link), objective);
      if (piece != no_id<Piece>)
        take(ExactWay{Length::of(core.totals[piece], objective), hierarchy.upper_depth[link], piece});
    }
  }
};

}  // namespace pathmill
