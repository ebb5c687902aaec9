#include "kernels/roads/budget/core_arcs.hpp"

#include <algorithm>
#include <array>

namespace pathmill {
namespace {

constexpr std::size_t ranks_per_chunk = 64;
constexpr std::size_t max_arcs_to_compare = 512;  // the comparison is quadratic

template <class Fill>
CoreArcs gather_core_arcs(std::size_t rank_count, const Fill& fill) {
  Buffer<std::uint32_t> first;
  Buffer<CoreArc> arcs;
  gather_lists(
      rank_count, first, arcs,
      [&](std::size_t rank, std::vector<CoreArc>& list) { fill(id_at<Rank>(rank), list); }, ranks_per_chunk);
  return {std::move(first), std::move(arcs)};
}

// The arcs of one tail, to be held against detours. Most detours fail at a look into a small table.
class WitnessTest {
 public:
  explicit WitnessTest(std::span<CoreArc> arcs) : arcs_(arcs) {
    worst_.fill({Cost{-1}, Duration{-1}});
    for (const CoreArc& arc : arcs) {
      Totals& worst = worst_[index_of(arc.head) % worst_.size()];
      worst = {std::max(worst.cost, arc.totals.cost), std::max(worst.time, arc.totals.time)};
    }
  }

  // Marks the arcs that `near` and one of `beyond` beat. Each of the two is strictly better than such an arc,
  // so dropping all of them at once keeps a path for every Pareto-optimal pair of totals.
  void mark_beaten(Totals near, std::span<const CoreArc> beyond) {
    auto same_head = arcs_.begin();
    for (const CoreArc& far : beyond) {
      const Totals detour = near + far.totals;
      const Totals& worst = worst_[index_of(far.head) % worst_.size()];
      if (std::max((detour.cost - worst.cost).value, (detour.time - worst.time).value) > 0) continue;
      while (same_head != arcs_.end() && same_head->head < far.head) ++same_head;
      for (auto arc = same_head; arc != arcs_.end() && arc->head == far.head; ++arc) {
        if (detour.cost <= arc->totals.cost && detour.time <= arc->totals.time && near != arc->totals &&
            far.totals != arc->totals) {
          arc->subpath = no_id<Subpath>;
        }
      }
    }
  }

 private:
  std::span<CoreArc> arcs_;
  std::array<Totals, 1024> worst_;  // of the arcs whose heads share the entry
};

bool is_beaten(const CoreArc& arc) { return arc.subpath == no_id<Subpath>; }

}  // namespace

CoreArcs build_core_arcs(const ParetoCore& core) {
  const Hierarchy& top = core.top;
  const CoreArcs all = gather_core_arcs(top.size(), [&](Rank tail, std::vector<CoreArc>& list) {
    const auto add = [&](Shortcut shortcut, Rank head) {
      for (const Subpath subpath : core.subpaths(shortcut))
        list.push_back({core.totals[subpath], head, subpath});
    };
    for (const LinkFromBelow& below : top.links_from_below(tail)) add(shortcut_down(below.link), below.lower);
    for (const LinkId link : top.links(tail)) add(shortcut_up(link), top.upper[link]);
  });
  return gather_core_arcs(top.size(), [&](Rank tail, std::vector<CoreArc>& list) {
    const auto start = list.insert(list.end(), all.leaving(tail).begin(), all.leaving(tail).end());
    const std::span<CoreArc> arcs(start, list.end());
    if (arcs.size() > max_arcs_to_compare) return;
    WitnessTest witnesses(arcs);
    for (const CoreArc& near : arcs) {
      if (!is_beaten(near)) witnesses.mark_beaten(near.totals, all.leaving(near.head));
    }
    list.erase(std::remove_if(start, list.end(), is_beaten), list.end());
  });
}

}  // namespace pathmill
