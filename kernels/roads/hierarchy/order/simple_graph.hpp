// The graph that nested dissection cuts.
#pragma once

#include <cstdint>
#include <span>

#include "kernels/base/topology.hpp"
#include "kernels/model/support/buffer.hpp"

namespace pathmill {

// A vertex of a SimpleGraph. Every part of a graph numbers its own.
enum class Node : std::uint32_t {};

// An undirected graph without loops or parallel edges, which is all that a vertex order depends on.
struct SimpleGraph {
  Buffer<std::uint32_t> first{0U};
  Buffer<Node> neighbour;
  IdBuffer<Node, VertexId> vertex;  // what each node stands for

  std::size_t size() const { return vertex.size(); }
  IdRange<Node> nodes() const { return vertex.ids(); }
  std::span<const Node> neighbours(Node node) const {
    return {neighbour.data() + first[index_of(node)], neighbour.data() + first[index_of(node) + 1]};
  }
};

// Node i stands for vertex i.
SimpleGraph simple_graph_of(const Topology& topology);

// Drops the repeated ones among the nodes from `start` on.
void make_distinct(std::vector<Node>& nodes, std::size_t start);

// What remains without the nodes `removed`, in the same order.
SimpleGraph graph_without(const SimpleGraph& graph, std::span<const Node> removed);

// The connected parts that remain without the nodes `removed`, each numbered in breadth-first order.
std::vector<SimpleGraph> parts_without(const SimpleGraph& graph, std::span<const Node> removed);

// The number of edges from `start` to each node of a connected graph.
IdVector<Node, std::int32_t> hops_from(const SimpleGraph& graph, Node start);

}  // namespace pathmill
