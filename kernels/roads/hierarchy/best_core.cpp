// The core for one objective, which pareto_core.hpp declares. Each shortcut keeps one subpath, so flat arrays
// do what the Pareto contraction needs lists for.
#include <algorithm>
#include <atomic>
#include <limits>

#include "kernels/roads/hierarchy/pareto_contraction.hpp"

namespace pathmill {
namespace {

class BestContraction {
 public:
  BestContraction(const Hierarchy& hierarchy, const Topology& topology, const EdgeWeights& weights,
                  Objective objective)
      : hierarchy_(hierarchy),
        topology_(topology),
        weights_(weights),
        objective_(objective),
        best_(2 * hierarchy.link_count()),
        is_core_(hierarchy.size()),
        ranks_in_cell_(hierarchy.size()) {
    hierarchy.sweep(true, [&](RankSpan span) { contract(span); });
  }

  ParetoCore finish() {
    ParetoCore core;
    core.first_subpath = offsets_of<Subpath>(best_.size(), [&](std::size_t shortcut) {
      return best_[id_at<Shortcut>(shortcut)].length.is_finite() ? 1U : 0U;
    });
    const std::size_t count = index_of(core.first_subpath[id_at<Shortcut>(best_.size())]);
    const EdgeWeights::Summary& scales = weights_.summary();
    const bool is_narrow = scales.cost.is_whole != 0 && scales.time.is_whole != 0 && fits_32_bits_;
    IdBuffer<Subpath, SubpathTotals::Narrow> narrow(is_narrow ? count : 0);
    IdBuffer<Subpath, Totals> wide(is_narrow ? 0 : count);
    IdBuffer<Subpath, std::uint16_t> hops(count);
    IdBuffer<Subpath, SubpathParts> parts(count);
    parallel_for<Shortcut>(best_.size(), [&](Shortcut shortcut) {
      const Best& best = best_[shortcut];
      if (!best.length.is_finite()) return;
      const Subpath subpath = core.first_subpath[shortcut];
      const Totals totals = best.length.totals(objective_);
      if (is_narrow) {
        narrow[subpath] = {static_cast<std::uint32_t>(totals.cost.value),
                           static_cast<std::uint32_t>(totals.time.value)};
      } else {
        wide[subpath] = totals;
      }
      hops[subpath] = best.hops;
      parts[subpath] =
          best.to_second == 0
              ? SubpathParts::of(RowId{best.first})
              : SubpathParts::of(
                    core.first_subpath[Shortcut{best.first}],
                    core.first_subpath[Shortcut{best.first + static_cast<std::uint32_t>(best.to_second)}]);
    });
    give_back(best_);
    core.totals = {std::move(narrow), std::move(wide)};
    core.hops = std::move(hops);
    core.parts = std::move(parts);
    number_core(hierarchy_, is_core_, core);
    return core;
  }

 private:
  // Two shortcuts of a contracted rank then lie close enough together for Best::to_second.
  static constexpr std::size_t max_links = 64;

  struct Best {
    Length length;
    std::uint32_t first;     // the shortcut of its first part, or the row of an edge
    std::int16_t to_second;  // from that shortcut to the one of its second part; 0 for an edge
    std::uint16_t hops;
  };

  void contract(RankSpan span) {
    IdBuffer<Depth, LinkId> link_at(hierarchy_.height());
    Best* const best = best_.data();
    const auto offer = [best](Shortcut shortcut, Length length, std::uint32_t hops, std::size_t first,
                              std::size_t second) {
      Best& known = best[index_of(shortcut)];
      if (is_shorter(length, hops, known.length, known.hops))
        known = {length, static_cast<std::uint32_t>(first), static_cast<std::int16_t>(second - first),
                 static_cast<std::uint16_t>(hops)};
    };
    double longest = 0;
    for (const Rank rank : IdRange(span.first, span.last)) {
      for (const Shortcut shortcut : shortcuts_of(hierarchy_, rank))
        best_[shortcut] = {Length::infinite(), 0, 0, 0};
      look_up_links(hierarchy_, rank, link_at);
      for_each_edge(hierarchy_, topology_, rank, link_at, [&](Shortcut shortcut, RowId row) {
        offer(shortcut, Length::of(weights_.totals[row], objective_), hops_of(topology_, row), index_of(row),
              index_of(row));
      });
      bool is_above_core = false;
      std::uint32_t ranks_in_cell = 1;
      for (const LinkFromBelow& below : hierarchy_.links_from_below(rank)) {
        is_above_core = is_above_core || is_core_[below.lower] != 0;
        if (is_core_[below.lower] != 0) continue;
        ranks_in_cell += hierarchy_.parent[below.lower] == rank ? ranks_in_cell_[below.lower] : 0;
        for_each_triangle(hierarchy_, below, link_at,
                          [&](Shortcut shortcut, Shortcut first, Shortcut second) {
                            const Best& head = best[index_of(first)];
                            const Best& tail = best[index_of(second)];
                            offer(shortcut, head.length + tail.length, std::uint32_t{head.hops} + tail.hops,
                                  index_of(first), index_of(second));
                          });
      }
      for (const Shortcut shortcut : shortcuts_of(hierarchy_, rank)) {
        const Length length = best_[shortcut].length;
        if (length.is_finite()) longest = std::max({longest, length.first, length.second});
      }
      ranks_in_cell_[rank] = ranks_in_cell;
      is_core_[rank] =
          is_above_core || ranks_in_cell > default_cell_size || hierarchy_.links(rank).size() > max_links;
    }
    if (longest > std::numeric_limits<std::uint32_t>::max()) fits_32_bits_ = false;
  }

  const Hierarchy& hierarchy_;
  const Topology& topology_;
  const EdgeWeights& weights_;
  Objective objective_;
  IdBuffer<Shortcut, Best> best_;
  IdBuffer<Rank, std::uint8_t> is_core_;
  IdBuffer<Rank, std::uint32_t> ranks_in_cell_;
  std::atomic<bool> fits_32_bits_ = true;
};

}  // namespace

ParetoCore build_core_for(Objective objective, const Hierarchy& hierarchy, const Topology& topology,
                          const EdgeWeights& weights) {
  return BestContraction(hierarchy, topology, weights, objective).finish();
}

}  // namespace pathmill
