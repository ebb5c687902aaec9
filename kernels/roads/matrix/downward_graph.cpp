#include "kernels/roads/matrix/downward_graph.hpp"

#include <algorithm>
#include <numeric>

namespace pathmill {

DownwardGraph::DownwardGraph(const ExactHierarchy& hierarchy, std::span<const VertexId> destinations,
                             const SummedColumns& summed)
    : exact(hierarchy),
      sums(hierarchy, summed),
      node_of(hierarchy.hierarchy.size(), no_node),
      columns(destinations.size()) {
  const EliminationTree& tree = exact.hierarchy;
  std::vector<Rank> ranks;
  for (const VertexId destination : destinations) {
    for (Rank rank = tree.rank[destination]; rank != no_id<Rank> && node_of[rank] == no_node;
         rank = tree.parent[rank]) {
      node_of[rank] = 0;
      ranks.push_back(rank);
    }
  }
  std::sort(ranks.rbegin(), ranks.rend());  // a postorder backward is a preorder

  const auto rank_of = [&](std::uint32_t column) { return tree.rank[destinations[column]]; };
  std::iota(columns.begin(), columns.end(), 0);
  std::sort(columns.begin(), columns.end(), [&](auto a, auto b) { return rank_of(a) > rank_of(b); });

  std::uint32_t columns_end = 0;
  for (const Rank rank : ranks) {
    exact.for_each_shortcut(rank, false, [&](const ExactShortcut& shortcut) {
      shortcuts.push_back({shortcut.length, shortcut.upper_depth});
      shortcut_sums.insert(shortcut_sums.end(), sums.of(rank, shortcut),
                           sums.of(rank, shortcut) + sums.column_count());
    });
    while (columns_end < columns.size() && rank_of(columns[columns_end]) == rank) ++columns_end;
    node_of[rank] = static_cast<std::uint32_t>(nodes.size());
    nodes.push_back({tree.depth[rank], static_cast<std::uint32_t>(shortcuts.size()), columns_end});
  }
}

}  // namespace pathmill
