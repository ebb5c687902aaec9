// Returns the multipliers that give the best Lagrangian bound if the routes seen so far were all there are.
//
// They are the duals of a small linear program: the cheapest convex combination of those routes that keeps
// the limits. A combination may pass the limits at a penalty, so that there always is one. Rounding does no
// harm, since any multipliers of at least 0 give a valid bound.
//
// Source: Mehlhorn and Ziegelmann, "Resource Constrained Shortest Paths".
#pragma once

#include <span>
#include <vector>

#include "kernels/base/resources.hpp"

namespace pathmill {

struct MasterSolution {
  Resources multipliers;  // 1 for the cost, and 0 where there is no limit
  bool keeps_limits = false;
  std::vector<double> shares = {};  // of each route in that combination
};

// `routes` is not empty. Passing a limit by its own size costs `penalty` times the dearest route.
MasterSolution solve_master_problem(std::span<const Resources> routes, const Resources& limits,
                                    double penalty);

}  // namespace pathmill
