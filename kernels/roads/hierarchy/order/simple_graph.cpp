#include "kernels/roads/hierarchy/order/simple_graph.hpp"

#include <algorithm>

#include "kernels/model/support/parallel.hpp"

namespace pathmill {

void make_distinct(std::vector<Node>& nodes, std::size_t start) {
  const auto first = nodes.begin() + static_cast<std::ptrdiff_t>(start);
  constexpr std::ptrdiff_t short_list = 16;
  if (nodes.end() - first > short_list) {
    std::sort(first, nodes.end());
    nodes.erase(std::unique(first, nodes.end()), nodes.end());
    return;
  }
  auto kept = first;
  for (auto next = first; next != nodes.end(); ++next) {
    const Node node = *kept = *next;
    kept += std::count(first, kept, node) == 0 ? 1 : 0;
  }
  nodes.erase(kept, nodes.end());
}

SimpleGraph simple_graph_of(const Topology& topology) {
  SimpleGraph graph;
  graph.vertex.resize(topology.vertex_count());
  gather_lists(graph.size(), graph.first, graph.neighbour, [&](std::size_t index, std::vector<Node>& nodes) {
    const auto vertex = id_at<VertexId>(index);
    graph.vertex[id_at<Node>(index)] = vertex;
    const std::size_t start = nodes.size();
    for (const Adjacency* side : {&topology.out, &topology.in}) {
      for (const ArcId arc : side->arcs(vertex)) nodes.push_back(id_at<Node>(index_of(side->head[arc])));
    }
    make_distinct(nodes, start);
  });
  return graph;
}

SimpleGraph graph_without(const SimpleGraph& graph, std::span<const Node> removed) {
  IdVector<Node, Node> renamed(graph.size());
  for (const Node node : removed) renamed[node] = no_id<Node>;
  SimpleGraph rest;
  std::vector<Node> kept;
  for (const Node node : graph.nodes()) {
    if (renamed[node] == no_id<Node>) continue;
    renamed[node] = id_at<Node>(kept.size());
    kept.push_back(node);
    rest.vertex.push_back(graph.vertex[node]);
  }
  gather_lists(kept.size(), rest.first, rest.neighbour, [&](std::size_t index, std::vector<Node>& nodes) {
    for (const Node neighbour : graph.neighbours(kept[index])) {
      if (renamed[neighbour] != no_id<Node>) nodes.push_back(renamed[neighbour]);
    }
  });
  return rest;
}

std::vector<SimpleGraph> parts_without(const SimpleGraph& graph, std::span<const Node> removed) {
  constexpr Node unseen = no_id<Node>;
  constexpr Node gone = id_at<Node>(index_of(unseen) - 1);
  IdVector<Node, Node> renamed(graph.size(), unseen);
  for (const Node node : removed) renamed[node] = gone;

  std::vector<SimpleGraph> parts;
  Buffer<Node> queue(graph.size() + 1);
  Buffer<Node> neighbours(graph.neighbour.size() + 1);
  Buffer<std::uint32_t> first(graph.size() + 1);
  first[0] = 0;
  for (const Node root : graph.nodes()) {
    if (renamed[root] != unseen) continue;
    renamed[root] = Node{0};
    queue[0] = root;
    std::uint32_t queued = 1;
    std::uint32_t listed = 0;
    for (std::size_t next = 0; next < queued; ++next) {
      for (const Node neighbour : graph.neighbours(queue[next])) {
        // Without a branch, which would be mispredicted.
        const std::uint32_t is_new = renamed[neighbour] == unseen ? 1 : 0;
        const Node name{static_cast<std::uint32_t>(renamed[neighbour]) & (queued | (is_new - 1))};
        neighbours[listed] = renamed[neighbour] = name;
        queue[queued] = neighbour;
        queued += is_new;
        listed += name != gone ? 1 : 0;
      }
      first[next + 1] = listed;
    }
    SimpleGraph& part = parts.emplace_back();
    part.first.assign(first.begin(), first.begin() + queued + 1);
    part.neighbour.assign(neighbours.begin(), neighbours.begin() + listed);
    part.vertex.resize(queued);
    for (const Node node : part.nodes()) part.vertex[node] = graph.vertex[queue[index_of(node)]];
  }
  return parts;
}

IdVector<Node, std::int32_t> hops_from(const SimpleGraph& graph, Node start) {
  IdVector<Node, std::int32_t> hops(graph.size(), -1);
  std::vector<Node> queue(graph.size() + 1);
  std::size_t queued = 0;
  queue[queued++] = start;
  hops[start] = 0;
  for (std::size_t next = 0; next < queued; ++next) {
    const std::int32_t further = hops[queue[next]] + 1;
    for (const Node neighbour : graph.neighbours(queue[next])) {
      // Without a branch, which would be mispredicted.
      const std::int32_t if_unseen = hops[neighbour] >> 31;
      hops[neighbour] += (further + 1) & if_unseen;
      queue[queued] = neighbour;
      queued += static_cast<std::size_t>(-if_unseen);
    }
  }
  return hops;
}

}  // namespace pathmill
