// Holzmüller's dynamic program for whole costs: r(v, i) is the least time to v at a cost of at most i, and
// the optimum is the first row i in which r(target, i) meets the budget.
//
// Only the points where r drops are stored, and empty rows are skipped. Within a row the arcs of no cost need
// a shortest-path search: Dijkstra's, or one pass in topological order if they form no cycle. Costs are
// reduced by the cost still to go, which shifts each vertex's column and leaves out the entries that lead
// nowhere.
#pragma once

#include <optional>

#include "kernels/budget/dp/strip.hpp"

namespace pathmill {

struct RowOutcome {
  std::optional<Route> route;  // in the strip's own totals; nothing if it costs more than the cap
  double rows = 0;             // the route's cost in rows, or else a lower bound on it
};

// `cost` is a whole number for each arc. Ties go to less time.
RowOutcome solve_by_rows(const Strip& strip, const IdVector<ArcId, double>& cost, double cap,
                         Allowance& allowance);

// The kernel `exact-dp`. The strip's costs must be whole.
BudgetFinding solve_exact_dp(const Strip& strip, const BudgetQuestion& question, Allowance& allowance);

}  // namespace pathmill
