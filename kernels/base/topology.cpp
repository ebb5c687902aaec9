#include "kernels/base/topology.hpp"

#include <limits>
#include <stdexcept>

#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

// Numbers both directions of every row, and says where each starts and ends.
class RowDirections {
 public:
  RowDirections(const Network& network, const std::vector<VertexId>& impassable)
      : edges_(*network.edges), shift_(edges_.directed ? 0 : 1), arrival_(network.vertex_count) {
    parallel_for<VertexId>(arrival_.size(), [&](VertexId vertex) { arrival_[vertex] = vertex; });
    std::size_t copy = network.vertex_count;
    for (const VertexId vertex : impassable) arrival_[vertex] = id_at<VertexId>(copy++);
  }

  std::size_t size() const { return edges_.size() << shift_; }
  RowId row(std::size_t item) const { return id_at<RowId>(item >> shift_); }
  bool is_loop(std::size_t item) const { return edges_.source[row(item)] == edges_.target[row(item)]; }
  VertexId end(std::size_t item, bool is_tail) const {
    const bool is_source = is_tail == ((item & shift_) == 0);
    const VertexId vertex = is_source ? edges_.source[row(item)] : edges_.target[row(item)];
    return is_tail ? vertex : arrival_[vertex];
  }

 private:
  const EdgeTable& edges_;
  std::size_t shift_;
  IdBuffer<VertexId, VertexId> arrival_;
};

Adjacency build_adjacency(const RowDirections& directions, std::size_t vertex_count, bool is_outgoing) {
  const Buckets buckets = sort_into_buckets(directions.size(), vertex_count, [&](std::size_t item) {
    return directions.is_loop(item) ? vertex_count : index_of(directions.end(item, is_outgoing));
  });
  Buffer<ArcId> first(vertex_count + 1);
  Buffer<VertexId> head(buckets.items.size());
  Buffer<RowId> row(buckets.items.size());
  parallel_for(first.size(), [&](std::size_t vertex) { first[vertex] = ArcId{buckets.first[vertex]}; });
  parallel_for(head.size(), [&](std::size_t arc) {
    head[arc] = directions.end(buckets.items[arc], !is_outgoing);
    row[arc] = directions.row(buckets.items[arc]);
  });
  return {std::move(first), std::move(head), std::move(row)};
}

Topology build_topology(const Network& network) {
  std::vector<VertexId> impassable;
  for (const VertexId vertex : network.vertices.through.ids()) {
    if (!network.vertices.is_passable(vertex)) impassable.push_back(vertex);
  }
  const std::size_t vertex_count = network.vertex_count + impassable.size();
  const RowDirections directions(network, impassable);
  if (std::max(vertex_count, directions.size()) > std::numeric_limits<std::int32_t>::max()) {
    throw std::length_error("the network has more than 2^31 vertices or arcs; split it into regions");
  }
  return {build_adjacency(directions, vertex_count, true), build_adjacency(directions, vertex_count, false),
          std::move(impassable)};
}

}  // namespace

Topology topology_of(const Network& network, ArrayStore& store) {
  Topology topology = store.find_or_build("shape/topology", [&] { return build_topology(network); });
  topology.derivation = network.derivation;
  return topology;
}

}  // namespace pathmill
