// Chooses the prices of time under which the potentials of a graph bound the cost of a window.
#pragma once

#include "kernels/roads/hierarchy/lagrangian.hpp"
#include "kernels/roads/timed/model/timed_graph.hpp"

namespace pathmill::timed {

// Multipliers and a precision that follow the graph's own weights. A value of time gets a lane of its own.
LagrangianLanes choose_multipliers(const TimedGraph& graph, Multiplier value_of_time);

}  // namespace pathmill::timed
