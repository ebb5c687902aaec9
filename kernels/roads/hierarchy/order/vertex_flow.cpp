#include "kernels/roads/hierarchy/order/vertex_flow.hpp"

#include <algorithm>
#include <utility>

namespace pathmill {

VertexFlow::VertexFlow(const SimpleGraph& graph, std::span<const Node> axis)
    : graph_(graph), axis_(axis), state_(graph.size()), entered_(graph.size()), stack_(graph.size() + 1) {
  for (std::uint32_t position = 0; position < axis.size(); ++position)
    state_[axis[position]] = {position & 0x3fffffffU, false, false, no_id<Node>, {}, {}};
}

// An entrance has one way on: to its own exit if the node is free, else back along the node's path. Returns
// that exit if it is new.
[[gnu::always_inline]] inline Node VertexFlow::enter(Node node, Node from) {
  State& state = state_[node];
  state.is_entered = true;
  state.entered_from = from;
  entered_[entered_count_++] = node;
  if (state.previous == node) return no_id<Node>;
  const Node next = state.previous == no_id<Node> ? node : state.previous;
  state_[next].is_left = true;
  state_[next].left_from = node;
  return next;
}

void VertexFlow::forget_from(std::size_t first) {
  for (; entered_count_ > first; --entered_count_) {
    const Node node = entered_[entered_count_ - 1];
    State& state = state_[node];
    state.is_entered = false;
    if (state.previous != node) state_[state.previous == no_id<Node> ? node : state.previous].is_left = false;
  }
}

void VertexFlow::augment(Node sink) {
  for (Node exit = sink; exit != no_id<Node>;) {
    const Node entrance = state_[exit].left_from;
    State& state = state_[entrance];
    exit = state.entered_from;
    state.previous = exit == no_id<Node> ? entrance : exit == entrance ? no_id<Node> : exit;
  }
}

bool VertexFlow::search_from(Node source) {
  const std::size_t first = entered_count_;
  const std::size_t first_sink = axis_.size() - terminals_;
  std::size_t height = 0;
  for (Node node = enter(source, no_id<Node>); node != no_id<Node>;) {
    if (state_[node].position >= first_sink) {
      forget_from(first);
      augment(node);
      return true;
    }
    Node best = no_id<Node>;
    std::uint32_t farthest = 0;
    const auto follow = [&](Node neighbour) {
      if (state_[neighbour].is_entered) return;
      Node next = enter(neighbour, node);
      if (next == no_id<Node>) return;
      if (state_[next].position >= farthest) {
        farthest = state_[next].position;
        std::swap(next, best);
      }
      stack_[height] = next;
      height += next != no_id<Node> ? 1 : 0;
    };
    for (const Node neighbour : graph_.neighbours(node)) follow(neighbour);
    follow(node);
    node = best != no_id<Node> || height == 0 ? best : stack_[--height];
  }
  return false;
}

bool VertexFlow::find_separator(std::size_t terminals, std::size_t max_size, Separator& separator) {
  std::size_t first_source = std::exchange(terminals_, terminals);
  const auto new_sinks = axis_.last(terminals).first(terminals - first_source);
  if (std::any_of(new_sinks.begin(), new_sinks.end(), [&](Node node) { return state_[node].is_left; })) {
    forget_from(0);
    first_source = 0;
  }
  for (std::size_t position = terminals; position-- > first_source;) {
    while (!state_[axis_[position]].is_entered && search_from(axis_[position])) {
      if (++path_count_ > max_size) return false;
    }
  }
  separator.nodes.clear();
  for (const Node node : std::span(entered_).first(entered_count_)) {
    if (!state_[node].is_left) separator.nodes.push_back(node);
  }
  separator.side = entered_count_ - separator.nodes.size();
  return true;
}

}  // namespace pathmill
