#include "kernels/roads/hierarchy/tree_search.hpp"

#include <algorithm>

namespace pathmill {

namespace {

std::uint64_t bits_of(double value) { return std::bit_cast<std::uint64_t>(value); }

}  // namespace

TreeSearch::TreeSearch(const ExactHierarchy& exact)
    : exact_(exact), hop_shift_(32 + static_cast<unsigned>(std::bit_width(exact.hierarchy.height()))) {
  for (Climb* climb : {&forward_, &backward_}) {
    climb->arrival.resize(exact.hierarchy.height() + 1);
    climb->rank.resize(exact.hierarchy.height());
  }
}

void TreeSearch::Climb::begin_at(Depth depth) {
  start = depth;
  for (const Depth above : IdRange(Depth{0}, depth))
    arrival[above] = {bits_of(Length::infinite().first), bits_of(Length::infinite().second), 0};
  arrival[depth] = {};
}

[[gnu::flatten]] void TreeSearch::relax(Climb& climb, Rank rank, Length best) {
  const Depth depth = exact_.hierarchy.depth[rank];
  const Length here = climb.length(depth);
  if (here.first > best.first || !here.is_finite()) return;
  climb.rank[depth] = rank;
  Arrival* const arrivals = climb.arrival.data();
  const std::size_t spare = climb.arrival.size() - 1;
  const unsigned hop_shift = hop_shift_;
  const std::uint64_t so_far = hops_at(climb, depth) << hop_shift | index_of(depth) << 32;
  exact_.for_each_shortcut_with_hops(
      rank, &climb == &forward_, [&](const ExactShortcut& shortcut, std::uint64_t hops) {
        // A worse arrival goes to a spare place, since a branch would be mispredicted. Doubles of at least 0
        // sort as their bits do.
        const Arrival& known = arrivals[index_of(shortcut.upper_depth)];
        const std::uint64_t first = bits_of(here.first + shortcut.length.first);
        const std::uint64_t second = bits_of(here.second + shortcut.length.second);
        const std::uint64_t step = so_far + (hops << hop_shift) + index_of(shortcut.subpath);
        const bool is_better =
            first < known.first + std::uint64_t{second < known.second + std::uint64_t{step < known.step}};
        const std::size_t place = index_of(shortcut.upper_depth);
        arrivals[spare + ((place - spare) & -std::size_t{is_better})] = {first, second, step};
      });
}

std::optional<Totals> TreeSearch::find(Ends ends, Allowance& allowance) {
  const Hierarchy& hierarchy = exact_.hierarchy;
  Rank up = hierarchy.rank[ends.source];
  Rank down = hierarchy.rank[ends.target];
  forward_.begin_at(hierarchy.depth[up]);
  backward_.begin_at(hierarchy.depth[down]);
  if (!allowance.spend(2 + index_of(forward_.start) + index_of(backward_.start))) return std::nullopt;
  Length best = Length::infinite();
  std::uint32_t best_hops = 0;
  for (Rank rank = std::min(up, down); rank != no_id<Rank>; rank = std::min(up, down)) {
    const Depth depth = hierarchy.depth[rank];
    if (up == down) {
      const Length through = forward_.length(depth) + backward_.length(depth);
      const auto hops = static_cast<std::uint32_t>(hops_at(forward_, depth) + hops_at(backward_, depth));
      if (is_shorter(through, hops, best, best_hops)) {
        best = through;
        best_hops = hops;
        top_ = depth;
      }
    }
    if (rank == up) {
      relax(forward_, rank, best);
      up = hierarchy.parent[rank];
    }
    if (rank == down) {
      relax(backward_, rank, best);
      down = hierarchy.parent[rank];
    }
  }
  if (!best.is_finite()) return std::nullopt;
  return best.totals(exact_.objective);
}

// The route climbs through low ranks, crosses the core, whose shortcuts stand for subpaths, and descends.
Route TreeSearch::route() {
  const auto gather = [&](const Climb& climb, std::vector<Subpath>& low) {
    for (Depth depth = top_; depth != climb.start;) {
      const std::uint64_t step = climb.arrival[depth].step;
      depth = id_at<Depth>((step & ((std::uint64_t{1} << hop_shift_) - 1)) >> 32);
      (exact_.core.is_low(climb.rank[depth]) ? low : stack_).push_back(id_at<Subpath>(step & 0xffffffff));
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
  Route route{(forward_.length(top_) + backward_.length(top_)).totals(exact_.objective), {}};
  unpacker_.unpack(exact_.core.parts, subpaths_, route.rows);
  return route;
}

}  // namespace pathmill
