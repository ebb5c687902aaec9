// Returns the number of vertices in the largest strongly connected part of a graph.
//
// This is Tarjan's depth-first search (SIAM J. Computing 1, 1972) with a stack of its own, since a road
// network is far deeper than the call stack.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace pathmill {

// The arcs of vertex v lead to heads[first[v]] up to heads[first[v + 1]].
std::size_t largest_strong_part(std::span<const std::uint32_t> first, std::span<const std::uint32_t> heads);

}  // namespace pathmill
