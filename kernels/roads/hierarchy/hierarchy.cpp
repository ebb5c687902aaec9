#include "kernels/roads/hierarchy/hierarchy.hpp"

#include <algorithm>
#include <atomic>
#include <functional>
#include <limits>

#include "kernels/roads/hierarchy/elimination_tree.hpp"
#include "kernels/roads/hierarchy/order/dissection.hpp"
#include "kernels/roads/turns/derived_order.hpp"

namespace pathmill {
namespace {

// Memory grows with the links, and customising takes time for each triangle of links. Roads have about three
// links and some tens of triangles for each edge. A small graph may have as many as a graph of `small_graph`.
constexpr std::size_t max_links_per_edge = 24;
constexpr std::size_t max_triangles_per_edge = 2000;
constexpr std::size_t small_graph = 2000;

// Each rank's higher neighbours once all lower ranks are eliminated: its own, and those of its children.
class Contraction {
 public:
  Contraction(const SimpleGraph& graph, const Hierarchy& tree)
      : graph_(graph),
        tree_(tree),
        edge_count_(graph.neighbour.size() / 2 + small_graph),
        children_(
            sort_into_buckets(tree.size(), tree.size(),
                              [&](std::size_t rank) { return index_of(tree.parent[id_at<Rank>(rank)]); })),
        lists_(tree.size()),
        storage_(tree.spans.size()) {
    tree.sweep(true, [&](const RankSpan& span) {
      contract(span, storage_[static_cast<std::size_t>(&span - tree.spans.data())]);
    });
  }

  bool is_too_large() const {
    constexpr std::size_t max_links = std::numeric_limits<std::int32_t>::max() / 2;
    return links_ > std::min(max_links, max_links_per_edge * edge_count_) ||
           triangles_ > max_triangles_per_edge * edge_count_;
  }

  std::span<const Rank> uppers(Rank rank) const {
    return {lists_[rank].storage->data() + lists_[rank].start, lists_[rank].size};
  }

 private:
  struct List {
    const std::vector<Rank>* storage;
    std::uint32_t start;
    std::uint32_t size;
  };

  void contract(RankSpan span, std::vector<Rank>& storage) {
    if (is_too_large()) return;
    std::vector<Rank> found;
    std::vector<Rank> merged;
    std::size_t triangles = 0;
    for (const Rank rank : IdRange(span.first, span.last)) {
      found.clear();
      for (const Node neighbour : graph_.neighbours(id_at<Node>(index_of(tree_.vertex[rank])))) {
        if (const Rank other = tree_.rank[graph_.vertex[neighbour]]; other > rank) found.push_back(other);
      }
      std::sort(found.begin(), found.end());
      for (auto child = children_.first[index_of(rank)]; child < children_.first[index_of(rank) + 1];
           ++child) {
        const auto inherited = uppers(Rank{children_.items[child]}).subspan(1);
        merged.clear();
        std::set_union(found.begin(), found.end(), inherited.begin(), inherited.end(),
                       std::back_inserter(merged));
        found.swap(merged);
      }
      lists_[rank] = {&storage, static_cast<std::uint32_t>(storage.size()),
                      static_cast<std::uint32_t>(found.size())};
      storage.insert(storage.end(), found.begin(), found.end());
      triangles += found.size() * found.size() / 2;
      if (triangles > max_triangles_per_edge * edge_count_) break;
    }
    links_ += storage.size();
    triangles_ += triangles;
  }

  const SimpleGraph& graph_;
  const Hierarchy& tree_;
  std::size_t edge_count_;
  Buckets children_;
  IdBuffer<Rank, List> lists_;
  std::vector<std::vector<Rank>> storage_;  // one for each span
  std::atomic<std::size_t> links_ = 0;
  std::atomic<std::size_t> triangles_ = 0;
};

// Gives each rank a link to rename(above) for each of uppers(rank).
template <class Uppers, class Rename>
void add_links(Hierarchy& hierarchy, const Uppers& uppers, const Rename& rename) {
  hierarchy.first_link = offsets_of<LinkId>(
      hierarchy.size(), [&](std::size_t rank) { return uppers(id_at<Rank>(rank)).size(); });
  const std::size_t link_count = index_of(hierarchy.first_link[id_at<Rank>(hierarchy.size())]);
  IdBuffer<LinkId, Rank> lower(link_count);
  IdBuffer<LinkId, Rank> upper(link_count);
  IdBuffer<LinkId, Depth> upper_depth(link_count);
  parallel_for<Rank>(hierarchy.size(), [&](Rank rank) {
    LinkId link = hierarchy.first_link[rank];
    for (const Rank above : uppers(rank)) {
      lower[link] = rank;
      upper[link] = rename(above);
      upper_depth[link] = hierarchy.depth[upper[link]];
      link = next_id(link);
    }
  });
  Buckets by_upper = sort_into_buckets(
      link_count, hierarchy.size(), [&](std::size_t link) { return index_of(upper[id_at<LinkId>(link)]); });
  Buffer<LinkFromBelow> from_below(link_count);
  parallel_for(link_count, [&](std::size_t place) {
    const LinkId link{by_upper.items[place]};
    from_below[place] = {lower[link], link};
  });
  hierarchy.upper = std::move(upper);
  hierarchy.upper_depth = std::move(upper_depth);
  hierarchy.first_from_below = std::move(by_upper.first);
  hierarchy.from_below = std::move(from_below);
}

enum class Obstacle : std::uint32_t { no_separators, too_many_shortcuts };

// An empty hierarchy records that there is none, so that a run with an index does not try again.
Hierarchy no_hierarchy(Obstacle obstacle) {
  Hierarchy none;
  none.heights = std::vector{static_cast<std::uint32_t>(obstacle)};
  return none;
}

Hierarchy build_hierarchy(const Topology& topology, ArrayStore& store) {
  const SimpleGraph graph = simple_graph_of(topology);
  const auto order =
      topology.derivation ? topology.derivation->order->order(topology, store) : dissection_order(graph);
  if (!order) return no_hierarchy(Obstacle::no_separators);
  Hierarchy hierarchy = elimination_tree(graph, *order);
  const Contraction contraction(graph, hierarchy);
  if (contraction.is_too_large()) return no_hierarchy(Obstacle::too_many_shortcuts);
  add_links(
      hierarchy, [&](Rank rank) { return contraction.uppers(rank); }, std::identity{});
  return hierarchy;
}

}  // namespace

Hierarchy top_part(const Hierarchy& whole, const Frozen<Rank, Rank>& whole_rank,
                   const Frozen<Rank, Rank>& top_rank) {
  IdBuffer<Rank, VertexId> vertex(whole_rank.size());
  IdBuffer<Rank, Rank> parent(whole_rank.size());
  IdBuffer<Rank, Depth> depth(whole_rank.size());
  parallel_for<Rank>(whole_rank.size(), [&](Rank rank) {
    const Rank above = whole.parent[whole_rank[rank]];
    vertex[rank] = whole.vertex[whole_rank[rank]];
    parent[rank] = above == no_id<Rank> ? above : top_rank[above];
    depth[rank] = whole.depth[whole_rank[rank]];
  });
  Hierarchy top;
  top.vertex = std::move(vertex);
  top.parent = std::move(parent);
  top.depth = std::move(depth);
  top.heights = whole.heights;
  schedule_waves(top);
  const auto uppers = [&](Rank rank) {
    const IdRange<LinkId> links = whole.links(whole_rank[rank]);
    return std::span(whole.upper.data() + links.begin().index, links.size());
  };
  add_links(top, uppers, [&](Rank above) { return top_rank[above]; });
  return top;
}

std::optional<Hierarchy> hierarchy_of(const Topology& topology, ArrayStore& store) {
  if (store.arrays().contains("shape/left_out") && !is_order_known(store)) return std::nullopt;
  Hierarchy hierarchy =
      store.find_or_build("shape/hierarchy", [&] { return build_hierarchy(topology, store); });
  if (hierarchy.size() == 0) return std::nullopt;
  return hierarchy;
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
