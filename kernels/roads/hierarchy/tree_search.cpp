#include "kernels/roads/hierarchy/tree_search.hpp"

#include <algorithm>

namespace pathmill {

TreeSearch::TreeSearch(const ExactHierarchy& exact)
    : exact_(exact),
      forward_{exact.metric.up, true},
      backward_{exact.metric.down, false},
      is_on_route_(exact.hierarchy.height()) {
  for (Climb* climb : {&forward_, &backward_}) {
    climb->least.resize(exact.hierarchy.height());
    climb->arrival.resize(exact.hierarchy.height());
  }
}

void TreeSearch::begin(Climb& climb, Rank end) const {
  const ParetoCore& core = exact_.core;
  climb.start = exact_.hierarchy.depth[end];
  std::fill_n(climb.least.begin(), index_of(climb.start), Length::infinite().first);
  climb.least[climb.start] = 0;
  climb.step_count = 0;
  climb.core_depths = index_of(climb.start) + 1;
  for (Rank rank = end; core.is_low(rank); rank = exact_.hierarchy.parent[rank], --climb.core_depths) {
    const std::size_t first = core.subpaths(rank, climb.is_up).begin().index;
    __builtin_prefetch(core.upper_depths.data() + first);
    if (core.totals.narrow.empty()) {
      __builtin_prefetch(core.totals.wide.data() + first);
    } else {
      __builtin_prefetch(core.totals.narrow.data() + first);
    }
  }
}

[[gnu::flatten]] void TreeSearch::relax(Climb& climb, Rank rank, Depth depth, double best) const {
  const double here = climb.least[depth];
  if (here > best || here == Length::infinite().first) return;
  const ParetoCore& core = exact_.core;
  double* const least = climb.least.data();
  const auto relax_all = [&](std::size_t first, std::size_t last, const auto& upper_of,
                             const auto& length_of) {
    if (climb.steps.size() < climb.step_count + (last - first))
      climb.steps.resize(2 * (climb.step_count + (last - first)));
    Step* step = climb.steps.data() + climb.step_count;
    // Without a branch, which would be mispredicted.
    for (std::size_t shortcut = first; shortcut < last; ++shortcut) {
      const std::size_t upper = index_of(upper_of(shortcut));
      const double through = here + length_of(shortcut);
      const double known = least[upper];
      *step = {static_cast<std::uint32_t>(shortcut), static_cast<std::uint16_t>(depth),
               static_cast<std::uint16_t>(upper)};
      step += through <= known ? 1 : 0;
      least[upper] = std::min(known, through);
    }
    climb.step_count = static_cast<std::size_t>(step - climb.steps.data());
  };
  if (climb.is_low(depth)) {
    const IdRange<Subpath> subpaths = core.subpaths(rank, climb.is_up);
    return relax_all(
        subpaths.begin().index, subpaths.end().index,
        [&](std::size_t subpath) { return core.upper_depth(id_at<Subpath>(subpath)); },
        [&](std::size_t subpath) {
          return Length::of(core.totals[id_at<Subpath>(subpath)], exact_.objective).first;
        });
  }
  const Rank in_core = core.core_rank[rank];
  const ExactShortcut* const all = climb.shortcuts.shortcuts.data();
  relax_all(
      climb.shortcuts.first[in_core], climb.shortcuts.first[next_id(in_core)],
      [all](std::size_t place) { return all[place].upper_depth; },
      [all, count = climb.shortcuts.shortcuts.size()](std::size_t place) {
        constexpr std::size_t ahead = 64;  // the next ranks of a separator follow in memory
        __builtin_prefetch(all + std::min(place + ahead, count));
        return all[place].length.first;
      });
}

// Sets the arrivals on all shortest ways to the tops.
void TreeSearch::weigh_in_full(Climb& climb) {
  const ParetoCore& core = exact_.core;
  const auto shortcut_of = [&](Step step) {
    if (!climb.is_low(Depth{step.lower})) return climb.shortcuts.shortcuts[step.shortcut];
    const Subpath subpath{step.shortcut};
    return ExactShortcut{Length::of(core.totals[subpath], exact_.objective), Depth{step.upper}, subpath};
  };
  const auto include = [&](Depth depth) {
    is_on_route_[depth] = 1;
    climb.arrival[depth] = {depth == climb.start ? Length{} : Length::infinite(), 0, {}, {}};
  };
  std::fill_n(is_on_route_.begin(), index_of(climb.start) + 1, 0);
  for (const Depth top : tops_) include(top);
  tight_.clear();
  for (std::size_t place = climb.step_count; place-- > 0;) {
    const Step step = climb.steps[place];
    if (is_on_route_[Depth{step.upper}] == 0 ||
        climb.least[Depth{step.lower}] + shortcut_of(step).length.first != climb.least[Depth{step.upper}])
      continue;
    include(Depth{step.lower});
    tight_.push_back(step);
  }
  for (; !tight_.empty(); tight_.pop_back()) {
    const Depth lower{tight_.back().lower};
    const ExactShortcut shortcut = shortcut_of(tight_.back());
    const Arrival& before = climb.arrival[lower];
    const Arrival offer{before.length + shortcut.length,
                        before.hops + (climb.is_low(lower) ? core.hops[shortcut.subpath]
                                                           : exact_.metric.hops[shortcut.subpath]),
                        shortcut.subpath, lower};
    Arrival& known = climb.arrival[shortcut.upper_depth];
    if (is_shorter(offer.length, offer.hops, known.length, known.hops)) known = offer;
  }
}

std::optional<Totals> TreeSearch::find(Ends ends, Allowance& allowance) {
  const EliminationTree& tree = exact_.hierarchy;
  Rank up = tree.rank[ends.source];
  Rank down = tree.rank[ends.target];
  begin(forward_, up);
  begin(backward_, down);
  if (!allowance.spend(2 + index_of(forward_.start) + index_of(backward_.start))) return std::nullopt;
  double least = Length::infinite().first;
  tops_.clear();
  for (Rank rank = std::min(up, down); rank != no_id<Rank>; rank = std::min(up, down)) {
    const Depth depth = tree.depth[rank];
    if (up == down) {
      const double through = forward_.least[depth] + backward_.least[depth];
      if (through < least) tops_.clear();
      if (through <= least) tops_.push_back(depth);
      least = std::min(least, through);
    }
    if (rank == up) {
      relax(forward_, rank, depth, least);
      up = tree.parent[rank];
    }
    if (rank == down) {
      relax(backward_, rank, depth, least);
      down = tree.parent[rank];
    }
  }
  if (least == Length::infinite().first) return std::nullopt;
  weigh_in_full(forward_);
  weigh_in_full(backward_);
  const auto length_at = [&](Depth top) {
    return forward_.arrival[top].length + backward_.arrival[top].length;
  };
  const auto hops_at = [&](Depth top) { return forward_.arrival[top].hops + backward_.arrival[top].hops; };
  top_ = *std::min_element(tops_.begin(), tops_.end(), [&](Depth one, Depth other) {
    return is_shorter(length_at(one), hops_at(one), length_at(other), hops_at(other));
  });
  return length_at(top_).totals(exact_.objective);
}

// The route climbs through low ranks, crosses the core, whose shortcuts stand for subpaths, and descends.
Route TreeSearch::route() {
  const auto gather = [&](const Climb& climb, std::vector<Subpath>& low) {
    for (Depth depth = top_; depth != climb.start;) {
      const Arrival& arrival = climb.arrival[depth];
      depth = arrival.from;
      (climb.is_low(depth) ? low : stack_).push_back(arrival.subpath);
    }
  };
  descent_.clear();
  gather(backward_, descent_);
  std::reverse(stack_.begin(), stack_.end());
  gather(forward_, subpaths_);
  std::reverse(subpaths_.begin(), subpaths_.end());
  unpacker_.unpack(exact_.metric.parts, stack_, subpaths_);
  subpaths_.insert(subpaths_.end(), descent_.begin(), descent_.end());
  std::reverse(subpaths_.begin(), subpaths_.end());
  Route route{(forward_.arrival[top_].length + backward_.arrival[top_].length).totals(exact_.objective), {}};
  unpacker_.unpack(exact_.core.parts, subpaths_, route.rows);
  return route;
}

}  // namespace pathmill
