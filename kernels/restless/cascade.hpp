// Settles a question whose shortest walk is not a chain, with whichever exact method turns out cheapest.
//
// It climbs a ladder of hop limits, since a tight limit leaves a small corridor. On each rung it takes turns
// between branch-and-bound and state-space relaxation, from either end, and raises their effort while they
// stall. The sieve and the above-bound table get a turn once the effort so far matches their predicted cost.
#pragma once

#include "kernels/core/instruction_set.hpp"
#include "kernels/restless/corridor.hpp"

namespace pathmill {

// Settles `finding` up to the corridor's limit, unless the allowance runs out. Returns the randomised
// kernel that contributed to it, or else Kernel::cascade. The ladder starts at `walk_hops`, at most the
// floor.
Kernel cascade(const Corridor& corridor, Hops walk_hops, InstructionSet instructions, std::uint64_t seed,
               Finding& finding, Allowance& allowance);

}  // namespace pathmill
