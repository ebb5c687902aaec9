#include "kernels/roads/budget/core_ends.hpp"

#include <algorithm>

namespace pathmill {

CoreEnds::CoreEnds(const Hierarchy& hierarchy, const ContractedCells& cells)
    : hierarchy_(hierarchy), cells_(cells), last_descent_(hierarchy.height()) {
  ascent_.at.resize(hierarchy.height());
  descent_.at.resize(hierarchy.height());
}

void CoreEnds::follow(Chain& chain, Rank end) {
  chain.end = end;
  chain.low.clear();
  for (chain.entry = end; cells_.is_low(chain.entry); chain.entry = hierarchy_.parent[chain.entry])
    chain.low.push_back(chain.entry);
  for (Rank rank = end; rank != no_id<Rank>; rank = hierarchy_.parent[rank])
    chain.at[hierarchy_.depth[rank]] = rank;
}

SearchEnds CoreEnds::join(Ends ends) {
  if (const Rank target = hierarchy_.rank[ends.target]; target != descent_.end) {
    follow(descent_, target);
    descents_.clear();
    std::fill(last_descent_.begin(), last_descent_.end(), none);
    for (const Rank lower : descent_.low) {
      for (const LinkId link : hierarchy_.links(lower)) {
        if (cells_.subpaths(shortcut_down(link)).empty()) continue;
        std::uint32_t& last = last_descent_[hierarchy_.upper_depth[link]];
        descents_.push_back({shortcut_down(link), vertex_on(descent_, lower), last});
        last = static_cast<std::uint32_t>(descents_.size() - 1);
      }
    }
  }
  follow(ascent_, hierarchy_.rank[ends.source]);
  return {vertex_on(ascent_, ascent_.end), vertex_on(descent_, descent_.end)};
}

}  // namespace pathmill
