#pragma once

#include <cstdint>
#include <vector>

#include "kernels/order/simple_graph.hpp"

namespace pathmill {

struct Separator {
  std::vector<Node> nodes;
  std::size_t side = 0;  // how many nodes it cuts off from the rest
};

// A largest set of node-disjoint paths from sources to sinks, which by Menger's theorem gives a smallest
// separator. Terminals can be added between calls, and the paths found so far are kept.
class VertexFlow {
 public:
  explicit VertexFlow(const SimpleGraph& graph);

  void add_source(Node node);
  void add_sink(Node node);

  // The smallest separator that is nearest to the sources. Returns false if it has more than `max_size`
  // nodes.
  bool find_separator(std::size_t max_size, Separator& separator);

 private:
  enum class Role : std::uint8_t { inner, source, sink };
  // Each node is an entrance and an exit, joined by an edge that one path may use.
  struct State {
    Node previous = no_id<Node>;  // on its path; the node itself where a path starts
    std::uint32_t entered = 0;    // the last pass that reached the entrance
    std::uint32_t left = 0;       // the last pass that reached the exit
    Node entered_from{};          // whose exit led to the entrance; no_id at a source
  };
  struct Visit {
    Node node;
    Node root;  // the source whose tree reached this node's exit
  };

  void retire_inner_sources();
  std::size_t augment_along_forest();
  void enter(Node node, Node from, Node root);
  void augment(Node sink);

  const SimpleGraph& graph_;
  IdVector<Node, State> state_;
  IdVector<Node, Node> left_from_;       // whose entrance led to the exit
  IdVector<Node, std::uint32_t> spent_;  // the last pass in which this source's tree found a path
  IdVector<Node, Role> role_;
  std::vector<Node> sources_;  // those that border on other nodes
  std::vector<Visit> exits_;
  std::size_t inner_sources_ = 0;
  std::size_t path_count_ = 0;
  std::uint32_t pass_ = 0;
};

}  // namespace pathmill
