#include "kernels/roads/hierarchy/elimination_tree.hpp"

#include <algorithm>
#include <limits>
#include <span>
#include <utility>

#include "kernels/model/support/parallel.hpp"
#include "kernels/roads/hierarchy/link_counts.hpp"
#include "kernels/roads/hierarchy/order/dissection.hpp"
#include "kernels/roads/turns/derived_order.hpp"

namespace pathmill {
namespace {

constexpr std::uint32_t no_parent = ~0U;

// Each place's parent, by Liu's algorithm: link the roots of a vertex's earlier neighbours below it.
Buffer<std::uint32_t> parents_by_place(const Topology& topology, std::span<const VertexId> order) {
  IdBuffer<VertexId, std::uint32_t> place_of(order.size());
  parallel_for(order.size(),
               [&](std::size_t place) { place_of[order[place]] = static_cast<std::uint32_t>(place); });
  Buffer<std::uint32_t> parent(order.size(), no_parent);
  Buffer<std::uint32_t> towards_root(order.size(), no_parent);
  for (std::uint32_t place = 0; place < order.size(); ++place) {
    for (const Adjacency* side : {&topology.out, &topology.in}) {
      for (const ArcId arc : side->arcs(order[place])) {
        for (std::uint32_t below = place_of[side->head[arc]]; below < place;) {
          const std::uint32_t next = std::exchange(towards_root[below], place);
          if (next == no_parent) parent[below] = place;
          below = next;
        }
      }
    }
  }
  return parent;
}

// The ranks are a postorder of the tree that eliminating `order` gives, which adds the same links and keeps
// every subtree together in memory.
EliminationTree tree_in_postorder(const Topology& topology, std::span<const VertexId> order) {
  const std::size_t count = order.size();
  const Buffer<std::uint32_t> parent_place = parents_by_place(topology, order);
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
  return {std::move(rank), std::move(vertex), std::move(parent), std::move(depth), {}, std::vector{height}};
}

// Memory grows with the links, and customising takes time for each triangle of links. Roads have about three
// links and some tens of triangles for each pair of neighbours. A small graph may have as many as a graph of
// `small_graph` pairs.
bool is_too_large(const IdBuffer<Rank, std::uint32_t>& link_counts, std::size_t pair_count) {
  constexpr double max_links_per_pair = 24;
  constexpr double max_triangles_per_pair = 2000;
  constexpr std::size_t small_graph = 2000;
  constexpr double max_links = std::numeric_limits<std::int32_t>::max() / 2.0;
  double links = 0;
  double triangles = 0;
  for (const double count : link_counts) {
    links += count;
    triangles += count * count / 2;
  }
  const auto pairs = static_cast<double>(pair_count + small_graph);
  return links > std::min(max_links, max_links_per_pair * pairs) ||
         triangles > max_triangles_per_pair * pairs;
}

enum class Obstacle : std::uint32_t { no_separators, too_many_shortcuts };

// An empty tree records that there is none, so that a run with an index does not try again.
EliminationTree no_tree(Obstacle obstacle) {
  EliminationTree none;
  none.heights = std::vector{static_cast<std::uint32_t>(obstacle)};
  return none;
}

EliminationTree build_tree(const Topology& topology, ArrayStore& store) {
  std::optional<std::vector<VertexId>> order;
  if (topology.derivation) {
    order = topology.derivation->order->order(topology, store);
  } else if (std::optional<VertexOrder> dissected = dissection_order(simple_graph_of(topology))) {
    order = std::move(dissected->vertices);
  }
  if (!order) return no_tree(Obstacle::no_separators);
  EliminationTree tree = tree_in_postorder(topology, *order);
  std::size_t pair_count = 0;
  IdVector<Depth, Rank> last_seen_from(tree.height(), no_id<Rank>);
  const auto counts = count_links(tree, [&](Rank rank, const auto& take) {
    tree.for_each_arc_above(topology, rank, [&](Rank higher, RowId /*row*/, bool /*is_up*/) {
      if (std::exchange(last_seen_from[tree.depth[higher]], rank) == rank) return;
      ++pair_count;
      take(higher);
    });
  });
  if (is_too_large(counts, pair_count) || tree.height() > std::numeric_limits<std::uint16_t>::max())
    return no_tree(Obstacle::too_many_shortcuts);
  tree.first_link =
      offsets_of<LinkId>(tree.size(), [&](std::size_t rank) { return counts[id_at<Rank>(rank)]; });
  return tree;
}

}  // namespace

std::optional<EliminationTree> elimination_tree_of(const Topology& topology, ArrayStore& store) {
  if (store.arrays().contains("shape/left_out") && !is_order_known(store)) return std::nullopt;
  EliminationTree tree = store.find_or_build("shape/hierarchy", [&] { return build_tree(topology, store); });
  if (tree.size() == 0) return std::nullopt;
  return tree;
}

void leave_out_hierarchy(ArrayStore& store) { store.put("shape/left_out", {}); }

bool is_order_known(const ArrayStore& store) { return store.arrays().contains("shape/hierarchy/vertex"); }

std::string why_no_hierarchy(const ArrayStore& store) {
  // A network with turns keeps its arrays under a prefix.
  const auto none = std::find_if(store.arrays().begin(), store.arrays().end(), [](const auto& array) {
    return array.first.ends_with("shape/hierarchy/vertex") && array.second.bytes.empty();
  });
  if (none == store.arrays().end()) return {};
  const auto stored = store.arrays().find(none->first.substr(0, none->first.rfind('/')) + "/heights");
  const Frozen<std::size_t, Obstacle> why(stored == store.arrays().end() ? SharedBytes{} : stored->second);
  return std::string("the network has no small separators") +
         (!why.empty() && why[0] == Obstacle::too_many_shortcuts
              ? " that keep its shortcuts few, as with a dense part or a clique"
              : ", as with a social or a random graph") +
         ", so routes are searched without a hierarchy";
}

}  // namespace pathmill
