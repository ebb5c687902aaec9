// Returns how many links each rank of an elimination tree gets, in nearly linear time and without making
// them.
//
// The ranks that get a link to some rank lie on the paths up to it from its lower neighbours. So each of
// those neighbours adds one, each place where two of the paths meet takes one off, and subtrees add up.
//
// Source: Gilbert, Ng and Peyton, "An Efficient Algorithm to Compute Row and Column Counts for Sparse
// Cholesky Factorization".
#pragma once

#include <utility>

#include "kernels/model/support/buffer.hpp"
#include "kernels/roads/hierarchy/elimination_tree.hpp"

namespace pathmill {

// for_each_higher(rank, take) calls take(higher) for the rank's neighbours among its ancestors, and may
// repeat them. A rank that has a parent gets a link to it.
template <class ForEachHigher>
IdBuffer<Rank, std::uint32_t> count_links(const EliminationTree& tree, const ForEachHigher& for_each_higher) {
  IdBuffer<Rank, std::uint32_t> counts(tree.size(), 0);  // a term may wrap around, but no sum does
  IdBuffer<Rank, Rank> towards_root(tree.size());
  IdVector<Depth, Rank> last_below(tree.height(), no_id<Rank>);  // of each ancestor's neighbours so far
  for (const Rank rank : counts.ids()) {
    // The lowest ancestor of an earlier rank that is not yet finished.
    const auto meeting_with = [&](Rank earlier) {
      while (earlier < rank) {
        const Rank next = towards_root[earlier];
        if (next >= rank) return next;
        earlier = towards_root[earlier] = towards_root[next];
      }
      return earlier;
    };
    const auto add_path_to = [&](Rank higher) {
      const Rank earlier = std::exchange(last_below[tree.depth[higher]], rank);
      ++counts[rank];
      --counts[earlier == no_id<Rank> ? higher : meeting_with(earlier)];
    };
    for_each_higher(rank, add_path_to);
    last_below[tree.depth[rank]] = no_id<Rank>;
    const Rank parent = towards_root[rank] = tree.parent[rank];
    if (parent == no_id<Rank>) continue;
    add_path_to(parent);
    counts[parent] += counts[rank];
  }
  return counts;
}

}  // namespace pathmill
