#include "kernels/order/vertex_flow.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace pathmill {
namespace {

constexpr std::uint32_t every_pass = std::numeric_limits<std::uint32_t>::max();

}  // namespace

VertexFlow::VertexFlow(const SimpleGraph& graph)
    : graph_(graph),
      state_(graph.size()),
      left_from_(graph.size()),
      spent_(graph.size(), 0),
      role_(graph.size(), Role::inner) {
  exits_.reserve(graph.size());
}

void VertexFlow::add_source(Node node) {
  role_[node] = Role::source;
  sources_.push_back(node);
  // A path through a new source might as well start there. The part before it is let go.
  if (Node before = state_[node].previous; before != no_id<Node>) {
    for (Node last = node; before != last && before != no_id<Node>;) {
      last = before;
      before = std::exchange(state_[last].previous, no_id<Node>);
    }
    state_[node].previous = node;
  }
}

void VertexFlow::add_sink(Node node) { role_[node] = Role::sink; }

// No new path starts at a source that has only sources around it, so the searches skip it.
void VertexFlow::retire_inner_sources() {
  inner_sources_ += std::erase_if(sources_, [&](Node node) {
    const auto neighbours = graph_.neighbours(node);
    if (state_[node].previous != no_id<Node>) return false;
    if (!std::all_of(neighbours.begin(), neighbours.end(),
                     [&](Node other) { return role_[other] == Role::source; })) {
      return false;
    }
    state_[node].entered = state_[node].left = every_pass;
    return true;
  });
}

// An entrance has one way on: to its own exit if the node is free, else back along the node's path.
void VertexFlow::enter(Node node, Node from, Node root) {
  State& state = state_[node];
  state.entered = pass_;
  state.entered_from = from;
  if (state.previous == node) return;
  const Node next = state.previous == no_id<Node> ? node : state.previous;
  if (state_[next].left >= pass_) return;
  state_[next].left = pass_;
  left_from_[next] = node;
  exits_.push_back({next, root});
}

void VertexFlow::augment(Node sink) {
  for (Node exit = sink; exit != no_id<Node>;) {
    const Node entrance = left_from_[exit];
    State& state = state_[entrance];
    exit = state.entered_from;
    state.previous = exit == no_id<Node> ? entrance : exit == entrance ? no_id<Node> : exit;
  }
}

// Grows a breadth-first tree from every source at once. The trees are disjoint, so each can add one path.
std::size_t VertexFlow::augment_along_forest() {
  ++pass_;
  exits_.clear();
  for (const Node source : sources_) enter(source, no_id<Node>, source);
  std::size_t found = 0;
  for (std::size_t next = 0; next < exits_.size(); ++next) {  // NOLINT(modernize-loop-convert): it grows
    const auto [node, root] = exits_[next];
    if (spent_[root] == pass_) continue;
    if (role_[node] == Role::sink) {
      augment(node);
      spent_[root] = pass_;
      ++found;
      continue;
    }
    for (const Node neighbour : graph_.neighbours(node)) {
      if (state_[neighbour].entered < pass_) enter(neighbour, node, root);
    }
    if (state_[node].entered < pass_) enter(node, node, root);
  }
  return found;
}

bool VertexFlow::find_separator(std::size_t max_size, Separator& separator) {
  retire_inner_sources();
  while (const std::size_t found = augment_along_forest()) {
    path_count_ += found;
    if (path_count_ > max_size) return false;
  }
  separator.nodes.clear();
  for (const Node node : graph_.nodes()) {
    if (state_[node].entered == pass_ && state_[node].left < pass_) separator.nodes.push_back(node);
  }
  separator.side = exits_.size() + inner_sources_;
  return true;
}

}  // namespace pathmill
