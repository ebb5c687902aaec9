#include "kernels/roads/hierarchy/elimination_tree.hpp"

#include <algorithm>
#include <utility>

namespace pathmill {
namespace {

constexpr std::uint32_t no_parent = ~0U;

// Each place's parent, by Liu's algorithm: link the roots of a vertex's earlier neighbours below it.
Buffer<std::uint32_t> parents_by_place(const SimpleGraph& graph, std::span<const VertexId> order) {
  Buffer<std::uint32_t> place_of(order.size());
  parallel_for(order.size(), [&](std::size_t place) {
    place_of[index_of(order[place])] = static_cast<std::uint32_t>(place);
  });
  Buffer<std::uint32_t> parent(order.size(), no_parent);
  Buffer<std::uint32_t> towards_root(order.size(), no_parent);
  for (std::uint32_t place = 0; place < order.size(); ++place) {
    for (const Node neighbour : graph.neighbours(id_at<Node>(index_of(order[place])))) {
      for (std::uint32_t below = place_of[index_of(neighbour)]; below < place;) {
        const std::uint32_t next = std::exchange(towards_root[below], place);
        if (next == no_parent) parent[below] = place;
        below = next;
      }
    }
  }
  return parent;
}

}  // namespace

// Small subtrees form the first wave. Above them, each unbranched chain is one span.
void schedule_waves(Hierarchy& hierarchy) {
  IdBuffer<Rank, std::uint32_t> subtree_size(hierarchy.size(), 1);
  for (const Rank rank : subtree_size.ids()) {
    if (hierarchy.parent[rank] != no_id<Rank>) subtree_size[hierarchy.parent[rank]] += subtree_size[rank];
  }
  const std::size_t span_size = std::max<std::size_t>(hierarchy.size() / 512, 32);
  std::vector<std::vector<RankSpan>> waves(1);
  IdVector<Rank, std::uint32_t> wave_of(hierarchy.size(), 1);
  const auto is_high = [&](Rank rank) { return subtree_size[rank] > span_size; };
  for (const Rank rank : subtree_size.ids()) {
    const Rank parent = hierarchy.parent[rank];
    if (!is_high(rank)) {
      if (parent != no_id<Rank> && !is_high(parent)) continue;
      const Rank first = id_at<Rank>(index_of(rank) + 1 - subtree_size[rank]);
      auto& low = waves.front();
      if (low.empty() || low.back().last != first ||
          index_of(rank) - index_of(low.back().first) > span_size) {
        low.push_back({first, first});
      }
      low.back().last = next_id(rank);
      continue;
    }
    const std::uint32_t wave = wave_of[rank];
    if (waves.size() <= wave) waves.resize(wave + 1);
    auto& spans = waves[wave];
    const bool extends_chain = !spans.empty() && spans.back().last == rank;
    if (!extends_chain) spans.push_back({rank, rank});
    spans.back().last = next_id(rank);
    if (parent != no_id<Rank>)
      wave_of[parent] = std::max(wave_of[parent], wave + (parent == next_id(rank) ? 0 : 1));
  }
  std::vector<RankSpan> spans;
  std::vector<std::uint32_t> first_span{0};
  for (const auto& wave : waves) {
    spans.insert(spans.end(), wave.begin(), wave.end());
    first_span.push_back(static_cast<std::uint32_t>(spans.size()));
  }
  hierarchy.spans = std::move(spans);
  hierarchy.first_span = std::move(first_span);
}

Hierarchy elimination_tree(const SimpleGraph& graph, std::span<const VertexId> order) {
  const std::size_t count = order.size();
  const Buffer<std::uint32_t> parent_place = parents_by_place(graph, order);
  Buffer<std::uint32_t> size(count, 1);
  for (std::size_t place = 0; place < count; ++place) {
    if (parent_place[place] != no_parent) size[parent_place[place]] += size[place];
  }

  // From the top down, each subtree takes the last ranks that its parent has left.
  IdBuffer<VertexId, Rank> rank(count);
  IdBuffer<Rank, VertexId> vertex(count);
  IdBuffer<Rank, Rank> parent(count);
  IdBuffer<Rank, Depth> depth(count);
  Buffer<std::uint32_t> free_end(count);
  auto free_end_of_roots = static_cast<std::uint32_t>(count);
  std::uint32_t height = 1;
  for (std::size_t place = count; place-- > 0;) {
    const bool is_root = parent_place[place] == no_parent;
    std::uint32_t& end = is_root ? free_end_of_roots : free_end[parent_place[place]];
    const Rank own{end - 1};
    free_end[place] = end - 1;
    end -= size[place];
    rank[order[place]] = own;
    vertex[own] = order[place];
    parent[own] = is_root ? no_id<Rank> : rank[order[parent_place[place]]];
    depth[own] = is_root ? Depth{0} : next_id(depth[parent[own]]);
    height = std::max(height, static_cast<std::uint32_t>(depth[own]) + 1);
  }

  Hierarchy hierarchy;
  hierarchy.rank = std::move(rank);
  hierarchy.vertex = std::move(vertex);
  hierarchy.parent = std::move(parent);
  hierarchy.depth = std::move(depth);
  hierarchy.heights = std::vector{height};
  schedule_waves(hierarchy);
  return hierarchy;
}

}  // namespace pathmill
