// Returns the cheapest route within a budget, for whole costs.
//
// A dynamic program fills r(v, i), the least time to v at a cost of at most i. The optimum is the first row i
// in which r(target, i) meets the budget. Only the points where r drops are stored, and empty rows are
// skipped. Within a row the arcs of no cost need a shortest-path search; see row_queue.hpp. Costs are reduced
// by a potential, which shifts each vertex's column. An entry is left out if the time to go, or the
// Lagrangian bound, shows that it cannot reach the target within the budget and the last row.
//
// Source: Holzmüller, "Improved Approximation Schemes for the Restricted Shortest Path Problem".
#pragma once

#include <optional>

#include "kernels/roads/budget/dp/pruned_graph.hpp"

namespace pathmill {

struct RowOutcome {
  std::optional<Route> route;  // in the pruned graph's own totals; nothing if it costs more than the cap
  double rows = 0;             // the route's cost in rows, or else a lower bound on it
};

struct RowCosts {
  Cost scale;                      // what one row stands for
  IdVector<ArcId, double> of_arc;  // whole numbers of rows

  double of_route(std::span<const ArcId> route) const;  // infinite for an empty one
};

// Ties go to less time.
RowOutcome solve_by_rows(const PrunedGraph& graph, const RowCosts& costs, double cap, Allowance& allowance);

// The kernel `exact-dp`. The pruned graph's costs must be whole.
BudgetFinding solve_exact_dp(const PrunedGraph& graph, const BudgetQuestion& question, Allowance& allowance);

}  // namespace pathmill
