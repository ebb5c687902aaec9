// Returns the exact lengths from eight origins at a time to all destinations, in ticks: the matrix kernel
// `hierarchy`.
//
// Each origin climbs the elimination tree. One sweep then comes down through the destinations' ancestors,
// with an origin in each vector lane. Every best route goes up and then down, so the sweep has its length
// when it arrives. It reads its shortcuts in order and needs no queue.
//
// Source: RPHAST, of Delling, Goldberg and Werneck, "Faster Batched Shortest Paths in Road Networks", here on
// a customisable hierarchy.
#pragma once

#include <array>
#include <memory>

#include "kernels/base/instruction_set.hpp"
#include "kernels/roads/matrix/downward_graph.hpp"

namespace pathmill {

inline constexpr std::size_t origins_in_a_sweep = 8;

// For each node of the downward graph and each origin of a sweep: the shortcut that its route comes down by.
using ShortcutTrees = std::vector<std::array<std::uint32_t, origins_in_a_sweep>>;
inline constexpr std::uint32_t reached_by_climbing = ~0U;

// Leaves the trees of its last sweep in `trees`, if that is given.
std::unique_ptr<RowSearch> make_lane_sweep(const DownwardGraph& downward, InstructionSet instructions,
                                           ShortcutTrees* trees = nullptr);

}  // namespace pathmill
