#include "kernels/roads/hierarchy/order/peel.hpp"

#include <algorithm>

#include "kernels/model/support/parallel.hpp"
#include "kernels/model/support/random.hpp"

namespace pathmill {
namespace {

constexpr std::size_t nodes_per_peeled_node = 16;  // a round that removes fewer is the last

// Marks the nodes of low degree that come before all their neighbours, by degree and then by lot.
IdBuffer<Node, std::uint8_t> choose_peeled(const SimpleGraph& graph, std::size_t max_peeled_degree) {
  IdBuffer<Node, std::uint32_t> turn(graph.size());
  parallel_for<Node>(graph.size(), [&](Node node) {
    const std::size_t degree = std::min(graph.neighbours(node).size(), max_peeled_degree + 1);
    turn[node] =
        static_cast<std::uint32_t>(degree << 28 | Random(index_of(node) + graph.size()).bits() >> 36);
  });
  IdBuffer<Node, std::uint8_t> is_peeled(graph.size());
  parallel_for<Node>(graph.size(), [&](Node node) {
    const auto neighbours = graph.neighbours(node);
    const auto is_later = [&](Node other) { return turn[other] > turn[node]; };
    is_peeled[node] =
        neighbours.size() <= max_peeled_degree && std::all_of(neighbours.begin(), neighbours.end(), is_later);
  });
  return is_peeled;
}

SimpleGraph peel_once(const SimpleGraph& graph, std::size_t max_degree, std::vector<VertexId>& order) {
  const auto is_peeled = choose_peeled(graph, max_degree);
  const auto kept_before =
      offsets_of(graph.size(), [&](std::size_t node) { return is_peeled[id_at<Node>(node)] != 0 ? 0U : 1U; });
  Buffer<Node> kept(kept_before.back());
  const std::size_t order_start = order.size();
  order.resize(order_start + graph.size() - kept.size());
  parallel_for<Node>(graph.size(), [&](Node node) {
    if (is_peeled[node] != 0) {
      order[order_start + index_of(node) - kept_before[index_of(node)]] = graph.vertex[node];
    } else {
      kept[kept_before[index_of(node)]] = node;
    }
  });

  SimpleGraph rest;
  rest.vertex.resize(kept.size());
  gather_lists(kept.size(), rest.first, rest.neighbour, [&](std::size_t index, std::vector<Node>& nodes) {
    const Node node = kept[index];
    rest.vertex[id_at<Node>(index)] = graph.vertex[node];
    const std::size_t start = nodes.size();
    bool has_new_edges = false;
    for (const Node neighbour : graph.neighbours(node)) {
      if (is_peeled[neighbour] == 0) {
        nodes.push_back(Node{kept_before[index_of(neighbour)]});
        continue;
      }
      has_new_edges = true;
      for (const Node beyond : graph.neighbours(neighbour)) {
        if (beyond != node) nodes.push_back(Node{kept_before[index_of(beyond)]});
      }
    }
    if (has_new_edges) make_distinct(nodes, start);
  });
  return rest;
}

}  // namespace

SimpleGraph peel(SimpleGraph graph, std::vector<VertexId>& order) {
  const std::size_t whole = graph.size();
  while (graph.size() > 0) {
    const std::size_t before = graph.size();
    graph = peel_once(graph, 2 * before <= whole ? 5 : 3, order);
    if ((before - graph.size()) * nodes_per_peeled_node < before) break;
  }
  return graph;
}

}  // namespace pathmill
