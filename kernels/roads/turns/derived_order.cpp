#include "kernels/roads/turns/derived_order.hpp"

#include <algorithm>

#include "kernels/model/support/parallel.hpp"
#include "kernels/roads/hierarchy/order/dissection.hpp"

namespace pathmill {
namespace {

template <class Visit>
void for_each_neighbour(const Topology& topology, VertexId vertex, const Visit& visit) {
  for (const Adjacency* side : {&topology.out, &topology.in}) {
    for (const ArcId arc : side->arcs(vertex)) visit(side->head[arc]);
  }
}

// Eliminating a vertex links all its neighbours, so the graph of places must link them too.
SimpleGraph graph_of_places(const Topology& topology, const IdBuffer<VertexId, Node>& node_of,
                            const Buckets& members) {
  SimpleGraph graph;
  graph.vertex.resize(members.first.size() - 1);
  gather_lists(graph.size(), graph.first, graph.neighbour, [&](std::size_t index, std::vector<Node>& nodes) {
    const auto own = id_at<Node>(index);
    graph.vertex[own] = id_at<VertexId>(index);
    const std::size_t start = nodes.size();
    const auto add = [&](VertexId other) {
      if (node_of[other] != no_id<Node> && node_of[other] != own) nodes.push_back(node_of[other]);
    };
    for (std::size_t member = members.first[index]; member < members.first[index + 1]; ++member) {
      for_each_neighbour(topology, VertexId{members.items[member]}, [&](VertexId other) {
        node_of[other] == no_id<Node> ? for_each_neighbour(topology, other, add) : add(other);
      });
    }
    make_distinct(nodes, start);
  });
  return graph;
}

}  // namespace

std::optional<std::vector<VertexId>> DerivedOrder::order(const Topology& topology) const {
  IdVector<CutPlace, Node> node_at(place_count_, no_id<Node>);
  IdBuffer<VertexId, Node> node_of(topology.vertex_count());
  std::vector<VertexId> order;
  order.reserve(node_of.size());
  std::size_t node_count = 0;
  for (const VertexId vertex : node_of.ids()) {
    const CutPlace place = places_[topology.original(vertex)];
    if (place == no_id<CutPlace>) {
      node_of[vertex] = no_id<Node>;
      order.push_back(vertex);
      continue;
    }
    if (node_at[place] == no_id<Node>) node_at[place] = id_at<Node>(node_count++);
    node_of[vertex] = node_at[place];
  }
  // The points along a junction's edges come before it, since it would link them all with each other.
  std::reverse(order.begin(), order.end());
  const Buckets members = sort_into_buckets(node_of.size(), node_count, [&](std::size_t vertex) {
    return index_of(node_of[id_at<VertexId>(vertex)]);
  });
  const auto nodes = dissection_order(graph_of_places(topology, node_of, members));
  if (!nodes) return std::nullopt;
  for (const VertexId node : *nodes) {
    for (std::size_t member = members.first[index_of(node)]; member < members.first[index_of(node) + 1];
         ++member)
      order.push_back(VertexId{members.items[member]});
  }
  return order;
}

}  // namespace pathmill
