// Returns the chain of fewest hops when the shortest walk is not one, by whichever exact method is cheapest.
//
// It takes turns between branch-and-bound and backtracking with nogoods, from either end, and raises their
// effort while they stall. Up to half of it goes into counting people. The sieve and the above-bound table
// get a turn once the effort so far matches their predicted cost.
#pragma once

#include "kernels/base/instruction_set.hpp"
#include "kernels/contacts/instants/event_subgraph.hpp"

namespace pathmill {

// Settles `bounds` up to the subgraph's limit, unless the allowance runs out. Returns the randomised
// kernel that contributed to it, or else Kernel::cascade.
Kernel cascade(EventSubgraph& subgraph, InstructionSet instructions, std::uint64_t seed, HopBounds& bounds,
               Allowance& allowance);

}  // namespace pathmill
