// Returns the chain of fewest hops, by depth-first search over sequences of people, cut by the subgraph's
// potentials. Exact, with little memory; exponential in the worst case.
//
// A node carries every contact by which its sequence can have reached its last person, so two people who
// meet a hundred times are one branch.
//
// Land and Doig, "An automatic method of solving discrete programming problems".
#pragma once

#include "kernels/contacts/instants/event_subgraph.hpp"

namespace pathmill {

// Settles `bounds` up to the subgraph's limit, unless the allowance runs out.
void branch_and_bound(const EventSubgraph& subgraph, TimeDirection direction, HopBounds& bounds,
                      Allowance& allowance);

}  // namespace pathmill
