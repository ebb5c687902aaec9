// The upward half of a search in the hierarchy.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "kernels/roads/matrix/shortcut_sums.hpp"

namespace pathmill {

// The best routes from a vertex up to its ancestors in the elimination tree, or from them down to it.
class Climb {
 public:
  // The last shortcut of such a route, as seen from the vertex.
  struct Arrival {
    Subpath subpath;
    Rank lower;
  };

  Climb(const ExactHierarchy& exact, const ShortcutSums& sums)
      : exact_(exact),
        shortcut_sums_(sums),
        width_(sums.column_count()),
        lengths_(exact.hierarchy.height()),
        arrivals_(lengths_.size()),
        sums_(lengths_.size() * width_) {}

  // Calls goes_on(rank, length, sums) for each ancestor that is reached, from the vertex itself upward.
  template <class GoesOn>
  void run(VertexId vertex, bool is_up, GoesOn goes_on) {
    const EliminationTree& tree = exact_.hierarchy;
    const Depth start = tree.depth[tree.rank[vertex]];
    std::fill_n(lengths_.begin(), index_of(start), Length::infinite());
    lengths_[start] = {};
    std::fill_n(sums_at(start), width_, 0);
    for (Rank rank = tree.rank[vertex]; rank != no_id<Rank>; rank = tree.parent[rank]) {
      const Length here = lengths_[tree.depth[rank]];
      const double* const sums_here = sums_at(tree.depth[rank]);
      if (!here.is_finite() || !goes_on(rank, here, std::span(sums_here, width_))) continue;
      exact_.for_each_shortcut(rank, is_up, [&](const ExactShortcut& shortcut) {
        if (!(here + shortcut.length < lengths_[shortcut.upper_depth])) return;
        lengths_[shortcut.upper_depth] = here + shortcut.length;
        arrivals_[shortcut.upper_depth] = {shortcut.subpath, rank};
        for (std::size_t sum = 0; sum < width_; ++sum)
          sums_at(shortcut.upper_depth)[sum] = sums_here[sum] + shortcut_sums_.of(rank, shortcut)[sum];
      });
    }
  }

  Arrival arrival(Depth depth) const { return arrivals_[depth]; }

 private:
  double* sums_at(Depth depth) { return sums_.data() + index_of(depth) * width_; }

  ExactHierarchy exact_;
  const ShortcutSums& shortcut_sums_;
  std::size_t width_;
  IdVector<Depth, Length> lengths_;
  IdVector<Depth, Arrival> arrivals_;
  std::vector<double> sums_;
};

}  // namespace pathmill
