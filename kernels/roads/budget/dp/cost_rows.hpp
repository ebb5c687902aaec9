// Returns the cheapest route within a budget, for whole costs.
//
// A dynamic program fills r(v, i), the least time to v at a cost of at most i. The optimum is the first row i
// in which r(target, i) meets the budget. Only the points where r drops are stored, and empty rows are
// skipped. Within a row the arcs of no cost need a shortest-path search: Dijkstra's, or one pass in
// topological order if they form no cycle. Costs are reduced by a potential, which shifts each vertex's
// column and leaves out the entries that lead nowhere.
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

// `cost` is a whole number for each arc. Ties go to less time.
RowOutcome solve_by_rows(const PrunedGraph& graph, const IdVector<ArcId, double>& cost, double cap,
                         Allowance& allowance);

// The kernel `exact-dp`. The pruned graph's costs must be whole.
BudgetFinding solve_exact_dp(const PrunedGraph& graph, const BudgetQuestion& question, Allowance& allowance);

}  // namespace pathmill
