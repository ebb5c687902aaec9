// Returns a route within the budget that costs at most 1 + epsilon times the least, in time polynomial in the
// size of the pruned graph and in 1 / epsilon.
//
// It brackets the least cost, and then runs the dynamic program on costs that are rounded so that n of them
// err by at most epsilon times the lower bound.
//
// Source: Holzmüller, "Improved Approximation Schemes for the Restricted Shortest Path Problem".
#pragma once

#include "kernels/roads/budget/dp/pruned_graph.hpp"

namespace pathmill {

// `epsilon` is above 0. Undecided also if it is so small that the rows cannot be counted exactly.
BudgetFinding solve_fptas(const PrunedGraph& graph, double epsilon, Allowance& allowance);

}  // namespace pathmill
