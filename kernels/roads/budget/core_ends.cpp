#include "kernels/roads/budget/core_ends.hpp"

#include <algorithm>
#include <utility>

namespace pathmill {

CoreEnds::CoreEnds(const EliminationTree& hierarchy, const ContractedCells& cells)
    : hierarchy_(hierarchy), cells_(cells), last_descent_(hierarchy.height()) {
  ascent_.at.resize(hierarchy.height());
  descent_.at.resize(hierarchy.height());
}

void CoreEnds::follow(Chain& chain, Rank end) {
  const std::size_t known_depths = chain.end == no_id<Rank> ? 0 : index_of(hierarchy_.depth[chain.end]) + 1;
  chain.end = end;
  chain.low.clear();
  for (chain.entry = end; cells_.is_low(chain.entry); chain.entry = hierarchy_.parent[chain.entry])
    chain.low.push_back(chain.entry);
  // It stops at the first ancestor that it shares with the end before.
  Rank rank = end;
  for (std::size_t depth = index_of(hierarchy_.depth[end]) + 1; depth-- > 0; rank = hierarchy_.parent[rank]) {
    if (std::exchange(chain.at[id_at<Depth>(depth)], rank) == rank && depth < known_depths) break;
  }
}

SearchEnds CoreEnds::join(Ends ends) {
  if (const Rank target = hierarchy_.rank[ends.target]; target != descent_.end) {
    follow(descent_, target);
    descents_.clear();
    std::fill(last_descent_.begin(), last_descent_.end(), none);
    for (const Rank lower : descent_.low) {
      const SearchVertex head = vertex_on(descent_, lower);
      for (const Subpath subpath : cells_.subpaths(lower, false)) {
        std::uint32_t& last = last_descent_[cells_.upper_depth(subpath)];
        descents_.push_back({subpath, head, last});
        last = static_cast<std::uint32_t>(descents_.size() - 1);
      }
    }
  }
  follow(ascent_, hierarchy_.rank[ends.source]);
  return {vertex_on(ascent_, ascent_.end), vertex_on(descent_, descent_.end)};
}

}  // namespace pathmill
