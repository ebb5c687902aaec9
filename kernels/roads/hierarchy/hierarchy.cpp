#include "kernels/roads/hierarchy/hierarchy.hpp"

#include <algorithm>
#include <iterator>
#include <vector>

#include "kernels/roads/hierarchy/link_counts.hpp"

namespace pathmill {
namespace {

// Small subtrees form the first wave. Above them, each unbranched chain is one span.
void schedule_waves(const EliminationTree& tree, HierarchyLinks& links) {
  IdBuffer<Rank, std::uint32_t> subtree_size(tree.size(), 1);
  for (const Rank rank : subtree_size.ids()) {
    if (tree.parent[rank] != no_id<Rank>) subtree_size[tree.parent[rank]] += subtree_size[rank];
  }
  const std::size_t span_size = std::max<std::size_t>(tree.size() / 512, 32);
  std::vector<std::vector<RankSpan>> waves(1);
  IdVector<Rank, std::uint32_t> wave_of(tree.size(), 1);
  const auto is_high = [&](Rank rank) { return subtree_size[rank] > span_size; };
  for (const Rank rank : subtree_size.ids()) {
    const Rank parent = tree.parent[rank];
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
  links.spans = std::move(spans);
  links.first_span = std::move(first_span);
}

// Each rank's higher neighbours once all lower ranks are eliminated: its own, and those of its children.
template <class ForEachHigher>
IdBuffer<LinkId, Rank> upper_ends(const EliminationTree& tree, const HierarchyLinks& waves,
                                  const ForEachHigher& for_each_higher) {
  const Buckets children = sort_into_buckets(
      tree.size(), tree.size(), [&](std::size_t rank) { return index_of(tree.parent[id_at<Rank>(rank)]); });
  IdBuffer<LinkId, Rank> upper(tree.link_count());
  const auto list_of = [&](Rank rank) { return upper.data() + index_of(tree.first_link[rank]); };
  waves.sweep(true, [&](RankSpan span) {
    std::vector<Rank> found;
    std::vector<Rank> merged;
    for (const Rank rank : IdRange(span.first, span.last)) {
      if (tree.parent[rank] == no_id<Rank>) continue;
      found.assign(1, tree.parent[rank]);
      for_each_higher(rank, [&](Rank higher) { found.push_back(higher); });
      std::sort(found.begin(), found.end());
      found.erase(std::unique(found.begin(), found.end()), found.end());
      for (auto place = children.first[index_of(rank)]; place < children.first[index_of(rank) + 1]; ++place) {
        const Rank child{children.items[place]};
        merged.clear();
        std::set_union(found.begin(), found.end(), list_of(child) + 1, list_of(next_id(child)),
                       std::back_inserter(merged));
        found.swap(merged);
      }
      std::copy(found.begin(), found.end(), list_of(rank));
    }
  });
  return upper;
}

// `for_each_higher` is that with which the tree's links were counted.
template <class ForEachHigher>
HierarchyLinks build_links(const EliminationTree& tree, const ForEachHigher& for_each_higher) {
  HierarchyLinks links;
  schedule_waves(tree, links);
  links.upper = upper_ends(tree, links, for_each_higher);
  IdBuffer<LinkId, Rank> lower(tree.link_count());
  IdBuffer<LinkId, Depth> upper_depth(tree.link_count());
  parallel_for<Rank>(tree.size(), [&](Rank rank) {
    for (const LinkId link : tree.links(rank)) {
      lower[link] = rank;
      upper_depth[link] = tree.depth[links.upper[link]];
    }
  });
  Buckets by_upper = sort_into_buckets(tree.link_count(), tree.size(), [&](std::size_t link) {
    return index_of(links.upper[id_at<LinkId>(link)]);
  });
  Buffer<LinkFromBelow> from_below(tree.link_count());
  parallel_for(tree.link_count(), [&](std::size_t place) {
    const LinkId link{by_upper.items[place]};
    from_below[place] = {lower[link], link};
  });
  links.upper_depth = std::move(upper_depth);
  links.first_from_below = std::move(by_upper.first);
  links.from_below = std::move(from_below);
  return links;
}

}  // namespace

Hierarchy top_part(const EliminationTree& whole, const Frozen<Rank, Rank>& whole_rank,
                   const Frozen<Rank, Rank>& top_rank, const Buckets& above) {
  IdBuffer<Rank, VertexId> vertex(whole_rank.size());
  IdBuffer<Rank, Rank> parent(whole_rank.size());
  IdBuffer<Rank, Depth> depth(whole_rank.size());
  parallel_for<Rank>(whole_rank.size(), [&](Rank rank) {
    const Rank whole_parent = whole.parent[whole_rank[rank]];
    vertex[rank] = whole.vertex[whole_rank[rank]];
    parent[rank] = whole_parent == no_id<Rank> ? whole_parent : top_rank[whole_parent];
    depth[rank] = whole.depth[whole_rank[rank]];
  });
  EliminationTree top{{}, std::move(vertex), std::move(parent), std::move(depth), {}, whole.heights};
  const auto for_each_higher = [&](Rank rank, const auto& take) {
    for (auto place = above.first[index_of(rank)]; place < above.first[index_of(rank) + 1]; ++place)
      take(Rank{above.items[place]});
  };
  const auto counts = count_links(top, for_each_higher);
  top.first_link =
      offsets_of<LinkId>(top.size(), [&](std::size_t rank) { return counts[id_at<Rank>(rank)]; });
  return {top, build_links(top, for_each_higher)};
}

std::optional<Hierarchy> hierarchy_of(const Topology& topology, ArrayStore& store) {
  const std::optional<EliminationTree> tree = elimination_tree_of(topology, store);
  if (!tree) return std::nullopt;
  const auto for_each_higher = [&](Rank rank, const auto& take) {
    tree->for_each_arc_above(topology, rank,
                             [&](Rank higher, RowId /*row*/, bool /*is_up*/) { take(higher); });
  };
  return Hierarchy{*tree,
                   store.find_or_build("shape/links", [&] { return build_links(*tree, for_each_higher); })};
}

}  // namespace pathmill
