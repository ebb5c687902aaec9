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
  // Each node is an entrance and an exit, joined by an edge that one path may use. An entrance has one way
  // on: to its own exit if the node is free, else back to the exit before it on the node's path.
  struct Entry {
    Node node;
    std::uint32_t from;  // the entry whose exit led here; its own place at a source
  };
  // The position of the exit that an entrance leads to, and whether a search may still take the entrance.
  // That of a source is always closed, since any path through it may as well start there.
  using Lead = std::uint32_t;
  static constexpr Lead closed = Lead{1} << 31;

  Node exit_after(Node entrance) const {
    return previous_[entrance] == no_id<Node> ? entrance : previous_[entrance];
  }
  std::span<const Entry> entries() const { return std::span(entered_).first(entered_count_); }
  bool search_from(Node source);
  void augment(std::uint32_t last);
  void forget_from(std::size_t first);
  void read_separator(Separator& separator) const;

  const SimpleGraph& graph_;
  std::span<const Node> axis_;
  IdBuffer<Node, std::uint32_t> position_;
  IdBuffer<Node, Lead> lead_;
  IdBuffer<Node, Node> previous_;  // on its path; the node itself where a path starts
  Buffer<Entry> entered_;
  Buffer<std::uint32_t> stack_;  // of entries
  std::size_t entered_count_ = 0;
  std::size_t terminals_ = 0;
  std::size_t path_count_ = 0;
};

}  // namespace pathmill
