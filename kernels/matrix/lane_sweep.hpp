// The matrix kernel `hierarchy`: the exact lengths from eight origins at a time to all destinations, in
// ticks.
//
// Each origin climbs the elimination tree. One sweep then comes down through the destinations' ancestors,
// with an origin in each vector lane. Every best route goes up and then down, so the sweep has its length
// when it arrives. It reads its ways in order and needs no queue. This is RPHAST (Delling, Goldberg and
// Werneck 2011) on a customisable hierarchy.
#pragma once

#include <memory>

#include "kernels/core/instruction_set.hpp"
#include "kernels/matrix/descent.hpp"

namespace pathmill {

inline constexpr std::size_t origins_in_a_sweep = 8;

std::unique_ptr<RowSearch> make_lane_sweep(const Descent& descent, InstructionSet instructions);

}  // namespace pathmill
