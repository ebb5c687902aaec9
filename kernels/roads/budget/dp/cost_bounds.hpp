// The steps by which Holzmüller brackets the least cost within a constant factor. The names of the lemmas are
// the paper's. If the allowance runs out, each returns the bounds that it was given.
#pragma once

#include "kernels/roads/budget/dp/cost_rows.hpp"

namespace pathmill {

struct CostBounds {
  Cost lower;
  Cost upper;
};

// Lemma 7: the route within the budget whose dearest edge is cheapest. That edge's cost L gives [L, nL].
struct Bottleneck {
  Route route;
  CostBounds bounds;
};
std::optional<Bottleneck> find_bottleneck(const PrunedGraph& graph, Allowance& allowance);

// Algorithm 1: halves the scale until the costs, rounded down, need more than `rows` rows.
// Lemma 12 bounds the ratio of the result, and Lemma 14 the number of halvings.
struct LinearSearch {
  CostBounds bounds;
  int halvings = 0;
};
LinearSearch search_linearly(const PrunedGraph& graph, CostBounds bounds, double rows, Allowance& allowance);

// Lemma 10: bisects for a scale at which the costs, rounded up, need between 2n and 5n rows.
CostBounds search_by_bisection(const PrunedGraph& graph, CostBounds bounds, Allowance& allowance);

// Each arc's cost as floor(cost / scale) + extra.
RowCosts scaled_costs(const PrunedGraph& graph, Cost scale, double extra);

}  // namespace pathmill
