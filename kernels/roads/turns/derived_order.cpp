#include "kernels/roads/turns/derived_order.hpp"

#include <algorithm>
#include <string>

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

constexpr std::uint32_t no_position = ~0U;

std::size_t slot_count(const Network& plain) { return plain.vertex_count + 2 * plain.edges.value().size(); }

}  // namespace

std::optional<DerivedOrder::Positions> DerivedOrder::dissect(const Topology& topology) const {
  const Network& plain = *topology.derivation->plain;
  IdVector<CutPlace, Node> node_at(plain.vertex_count + plain.edges.value().size(), no_id<Node>);
  IdBuffer<VertexId, Node> node_of(topology.vertex_count(), no_id<Node>);
  std::size_t node_count = 0;
  for (const VertexId vertex : node_of.ids()) {
    const CutPlace place = placements_[topology.original(vertex)].place;
    if (place == no_id<CutPlace>) continue;
    if (node_at[place] == no_id<Node>) node_at[place] = id_at<Node>(node_count++);
    node_of[vertex] = node_at[place];
  }
  const Buckets members = sort_into_buckets(node_of.size(), node_count, [&](std::size_t vertex) {
    return index_of(node_of[id_at<VertexId>(vertex)]);
  });
  const auto nodes = dissection_order(graph_of_places(topology, node_of, members));
  if (!nodes) return std::nullopt;
  // All nodes of a separator share its first position, and may also use the second.
  IdVector<Node, std::uint32_t> of_node(node_count);
  IdVector<Node, std::uint8_t> has_second(node_count);
  for (std::uint32_t position = 0, first = 0; position < node_count; ++position) {
    if (nodes->continues_separator[position] == 0) first = position;
    const auto node = id_at<Node>(index_of(nodes->vertices[position]));
    of_node[node] = first;
    has_second[node] = first + 1 < node_count ? nodes->continues_separator[first + 1] : 0;
  }
  // Whether a vertex of a separator leads from an earlier part that it separates to a later one.
  const auto leads_to_later_part = [&](VertexId vertex) {
    const auto part_beside = [&](const Adjacency& side) {
      std::uint32_t latest = 0;
      for (const ArcId arc : side.arcs(vertex)) {
        const Node other = node_of[side.head[arc]];
        if (other != no_id<Node> && of_node[other] < of_node[node_of[vertex]])
          latest = std::max(latest, of_node[other]);
      }
      return latest;
    };
    return part_beside(topology.in) <= part_beside(topology.out);
  };
  Positions positions(slot_count(plain), no_position);
  for (const VertexId vertex : node_of.ids()) {
    const Node node = node_of[vertex];
    if (node == no_id<Node>) continue;
    const bool goes_second = has_second[node] != 0 && leads_to_later_part(vertex);
    positions[slot_of(placements_[topology.original(vertex)], plain)] = of_node[node] + (goes_second ? 1 : 0);
  }
  return positions;
}

// A vertex that is new at a junction goes as late as any that it replaces there, so every separator still is
// one. Nothing if so much has changed that they would grow.
std::optional<DerivedOrder::Positions> DerivedOrder::adapt(const Frozen<std::size_t, std::uint32_t>& stored,
                                                           const Network& plain) const {
  constexpr std::size_t kept_per_changed = 10;
  if (stored.size() != slot_count(plain)) return std::nullopt;
  const auto junction_of = [&](std::size_t slot) {
    if (slot < plain.vertex_count) return slot;
    return index_of(head_of(plain.edges.value(), id_at<Heading>(slot - plain.vertex_count)));
  };
  Positions positions(stored.size(), no_position);
  for (const Placement& placement : placements_) {
    if (placement.place != no_id<CutPlace>) positions[slot_of(placement, plain)] = 0;
  }
  std::vector<std::uint32_t> at_junction(plain.vertex_count, 0);
  std::size_t kept = 0;
  std::size_t changed = 0;
  for (std::size_t slot = 0; slot < stored.size(); ++slot) {
    const bool was_there = stored[slot] != no_position;
    const bool is_there = positions[slot] != no_position;
    kept += was_there && is_there ? 1 : 0;
    changed += was_there != is_there ? 1 : 0;
    if (was_there && (!is_there || slot < plain.vertex_count))
      at_junction[junction_of(slot)] = std::max(at_junction[junction_of(slot)], stored[slot]);
  }
  if (changed * kept_per_changed > kept) return std::nullopt;
  for (std::size_t slot = 0; slot < stored.size(); ++slot) {
    if (positions[slot] == no_position) continue;
    const bool is_kept_road = slot >= plain.vertex_count && stored[slot] != no_position;
    positions[slot] = is_kept_road ? stored[slot] : at_junction[junction_of(slot)];
  }
  return positions;
}

std::optional<std::vector<VertexId>> DerivedOrder::order(const Topology& topology, ArrayStore& store) const {
  const Network& plain = *topology.derivation->plain;
  const std::string name(stored_place_order);
  const auto stored = store.arrays().find(name);
  std::optional<Positions> positions;
  if (stored != store.arrays().end())
    positions = adapt(Frozen<std::size_t, std::uint32_t>(stored->second), plain);
  // Only a fresh order is stored, so that the changes of many updates count together.
  if (!positions) {
    positions = dissect(topology);
    if (!positions) return std::nullopt;
    store.put(name, Frozen<std::size_t, std::uint32_t>(Positions(*positions)).shared());
  }
  // Bucket 0 holds the vertices that go first.
  const std::size_t bucket_count = 1 + plain.vertex_count + plain.edges.value().size();
  Buckets sorted = sort_into_buckets(topology.vertex_count(), bucket_count, [&](std::size_t vertex) {
    const Placement& placement = placements_[topology.original(id_at<VertexId>(vertex))];
    return placement.place == no_id<CutPlace> ? 0 : std::size_t{1} + (*positions)[slot_of(placement, plain)];
  });
  // The points along a junction's edges come before it, since it would link them all with each other.
  std::reverse(sorted.items.data(), sorted.items.data() + sorted.first[1]);
  std::vector<VertexId> order;
  order.reserve(sorted.items.size());
  for (const std::uint32_t vertex : sorted.items) order.push_back(VertexId{vertex});
  return order;
}

}  // namespace pathmill
