// State-space relaxation: the shortest walk that avoids the repeats seen so far, again and again.
//
// A pass is a breadth-first search whose labels remember some of the people on their walk: those who have
// repeated, and only near the times and places where they did, so labels stay few. A pass's shortest walk
// bounds the chains from below, and is the answer if it is a chain. Its depths narrow the corridor and
// guide the passes that run the other way.
#pragma once

#include "kernels/restless/loops.hpp"

namespace pathmill {

// One pass, which changes nothing if the allowance runs out. Returns whether it has learnt a loop.
bool relax(Corridor& corridor, Heading heading, Loops& loops, Finding& finding, Allowance& allowance);

}  // namespace pathmill
