// Depth-first search over sequences of people, cut by the corridor's bounds on the hops to go.
//
// A node carries every contact by which its sequence can have reached its last person, so two people who
// meet a hundred times are one branch. Exact, with little memory; exponential in the worst case.
#pragma once

#include "kernels/restless/corridor.hpp"

namespace pathmill {

// Settles `finding` up to the corridor's limit, unless the allowance runs out.
void branch_and_bound(const Corridor& corridor, Heading heading, Finding& finding, Allowance& allowance);

}  // namespace pathmill
