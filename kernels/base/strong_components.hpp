// Returns the strongly connected components of a graph.
//
// It is a depth-first search with a stack of its own, since a road network is far deeper than the call stack.
//
// Source: Tarjan, "Depth-First Search and Linear Graph Algorithms".
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace pathmill {

struct StrongComponents {
  std::vector<std::uint32_t> of;    // each vertex's component
  std::vector<std::uint32_t> size;  // of each component, in vertices
};

// The arcs of vertex v lead to heads[first[v]] up to heads[first[v + 1]].
StrongComponents strong_components(std::span<const std::uint32_t> first,
                                   std::span<const std::uint32_t> heads);

std::size_t largest_strong_component(std::span<const std::uint32_t> first,
                                     std::span<const std::uint32_t> heads);

}  // namespace pathmill
