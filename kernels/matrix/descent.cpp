#include "kernels/matrix/descent.hpp"

#include <algorithm>
#include <numeric>

namespace pathmill {

Descent::Descent(const ExactHierarchy& hierarchy, std::span<const VertexId> destinations,
                 const SummedColumns& summed)
    : exact(hierarchy),
      sums(hierarchy, summed),
      stop_of(hierarchy.hierarchy.size(), no_stop),
      columns(destinations.size()) {
  const Hierarchy& tree = exact.hierarchy;
  std::vector<Rank> ranks;
  for (const VertexId destination : destinations) {
    for (Rank rank = tree.rank[destination]; rank != no_id<Rank> && stop_of[rank] == no_stop;
         rank = tree.parent[rank]) {
      stop_of[rank] = 0;
      ranks.push_back(rank);
    }
  }
  std::sort(ranks.rbegin(), ranks.rend());  // a postorder backward is a preorder

  const auto rank_of = [&](std::uint32_t column) { return tree.rank[destinations[column]]; };
  std::iota(columns.begin(), columns.end(), 0);
  std::sort(columns.begin(), columns.end(), [&](auto a, auto b) { return rank_of(a) > rank_of(b); });

  std::uint32_t columns_end = 0;
  for (const Rank rank : ranks) {
    exact.for_each_way(rank, false, [&](const ExactWay& way) {
      ways.push_back({way.length, way.upper_depth});
      way_sums.insert(way_sums.end(), sums.of(rank, way), sums.of(rank, way) + sums.column_count());
    });
    while (columns_end < columns.size() && rank_of(columns[columns_end]) == rank) ++columns_end;
    stop_of[rank] = static_cast<std::uint32_t>(stops.size());
    stops.push_back({tree.depth[rank], static_cast<std::uint32_t>(ways.size()), columns_end});
  }
}

}  // namespace pathmill
