// Returns a smallest vertex separator between the two ends of an axis.
//
// By Menger's theorem it is as large as the most node-disjoint paths from sources to sinks. Each augmenting
// path is found by a depth-first search that heads along the axis, and so sees little besides the path. What
// a search sees in vain is the source's side of the separator, and is not searched again.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/roads/hierarchy/order/simple_graph.hpp"

namespace pathmill {

struct Separator {
  std::vector<Node> nodes;
  std::size_t side = 0;  // how many nodes it cuts off from the rest
};

class VertexFlow {
 public:
  // `axis` lists all nodes, and is borrowed.
  VertexFlow(const SimpleGraph& graph, std::span<const Node> axis);

  // The smallest separator between the first and the last `terminals` nodes that is nearest to the first.
  // Returns false if it has more than `max_size` nodes. A further call may only raise `terminals`, and keeps
  // the paths.
  bool find_separator(std::size_t terminals, std::size_t max_size, Separator& separator);

 private:
  // Each node is an entrance and an exit, joined by an edge that one path may use.
  struct State {
    std::uint32_t position : 30;
    bool is_entered : 1;
    bool is_left : 1;
    Node previous;      // on its path; the node itself where a path starts
    Node entered_from;  // whose exit led to the entrance; no_id at a source
    Node left_from;     // whose entrance led to the exit
  };

  inline Node enter(Node node, Node from);
  bool search_from(Node source);
  void augment(Node sink);
  void forget_from(std::size_t first);

  const SimpleGraph& graph_;
  std::span<const Node> axis_;
  IdBuffer<Node, State> state_;
  Buffer<Node> entered_;
  Buffer<Node> stack_;
  std::size_t entered_count_ = 0;
  std::size_t terminals_ = 0;
  std::size_t path_count_ = 0;
};

}  // namespace pathmill
