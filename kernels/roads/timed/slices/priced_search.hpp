// Returns the cheapest schedule of a trip on which both the tolls and the deadline matter everywhere.
//
// Slices alone ignore the time that detours lose, and a corridor when the tolls apply. Over a thousand arcs
// either is far too low. Slices with a price of time know both, the more so within each vertex's exact
// window. Ever finer sweeps of whole fronts then lower the ceiling, and the last proves the optimum.
//
// Source: Beasley and Christofides, "An Algorithm for the Resource Constrained Shortest Path Problem".
#pragma once

#include "kernels/base/instruction_set.hpp"
#include "kernels/roads/timed/model/trip_windows.hpp"

namespace pathmill::timed {

// For the trip of the windows, which has no rules and no paid time. `known` has a schedule.
void search_with_prices(const TimedGraph& graph, const TripWindows& windows, InstructionSet instructions,
                        Outcome& known, Allowance& allowance);

}  // namespace pathmill::timed
