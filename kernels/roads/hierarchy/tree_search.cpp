#include "kernels/roads/hierarchy/tree_search.hpp"

#include <algorithm>

namespace pathmill {

namespace {

std::uint64_t bits_of(double value) { return std::bit_cast<std::uint64_t>(value); }

}  // namespace

TreeSearch::TreeSearch(const ExactHierarchy& exact) : exact_(exact) {
  for (Climb* climb : {&forward_, &backward_}) climb->arrival.resize(exact.hierarchy.height());
}

void TreeSearch::Climb::begin_at(Depth depth) {
  start = depth;
  for (const Depth above : IdRange(Depth{0}, depth))
    arrival[above] = {bits_of(Length::infinite().first), bits_of(Length::infinite().second), 0};
  arrival[depth] = {};
}

[[gnu::flatten]] void TreeSearch::relax(Climb& climb, Rank rank, Length best) {
  const Length here = climb.length(exact_.hierarchy.depth[rank]);
  if (!(here < best)) return;
  Arrival* const arrivals = climb.arrival.data();
  exact_.for_each_shortcut(rank, &climb == &forward_, [&](const ExactShortcut& shortcut) {
    // Without a branch, which would be mispredicted. Doubles of at least 0 sort as their bits do.
    Arrival& known = arrivals[index_of(shortcut.upper_depth)];
    const std::uint64_t first = bits_of(here.first + shortcut.length.first);
    const std::uint64_t second = bits_of(here.second + shortcut.length.second);
    const std::uint64_t mask = -std::uint64_t{first < known.first + (second < known.second ? 1 : 0)};
    known.first ^= (known.first ^ first) & mask;
    known.second ^= (known.second ^ second) & mask;
    known.step ^= (known.step ^ (index_of(rank) << 32 | index_of(shortcut.subpath))) & mask;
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
  for (Rank rank = std::min(up, down); rank != no_id<Rank>; rank = std::min(up, down)) {
    const Depth depth = hierarchy.depth[rank];
    if (up == down && forward_.length(depth) + backward_.length(depth) < best) {
      best = forward_.length(depth) + backward_.length(depth);
      top_ = depth;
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
    for (Depth depth = top_; depth != climb.start;
         depth = exact_.hierarchy.depth[climb.arrival[depth].from()])
      (exact_.core.is_low(climb.arrival[depth].from()) ? low : stack_)
          .push_back(climb.arrival[depth].subpath());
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
