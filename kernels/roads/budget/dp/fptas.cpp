#include "kernels/roads/budget/dp/fptas.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "kernels/roads/budget/dp/cost_bounds.hpp"
#include "kernels/roads/budget/dp/cost_rows.hpp"

namespace pathmill {
namespace {

// Corollary 16 fills n rows, each of which needs a queue unless the graph is acyclic. Corollary 18 fills
// fewer such rows, which matters only if the last phase, with its n / epsilon rows, is cheaper still.
CostBounds bracket(const PrunedGraph& graph, CostBounds bounds, double epsilon, Allowance& allowance) {
  const auto n = static_cast<double>(graph.size());
  const auto log_n = static_cast<double>(std::bit_width(graph.size() - 1));
  const bool is_acyclic = order_along_zeros(graph, std::vector<double>(graph.totals.size(), 0.0)).has_value();
  if (is_acyclic || epsilon * log_n <= 1) return search_linearly(graph, bounds, n, allowance).bounds;
  return search_by_bisection(graph, search_linearly(graph, bounds, std::floor(n / log_n), allowance).bounds,
                             allowance);
}

}  // namespace

BudgetFinding solve_fptas(const PrunedGraph& graph, double epsilon, Allowance& allowance) {
  std::optional<Bottleneck> bottleneck = find_bottleneck(graph, allowance);
  if (!bottleneck) return {};
  BudgetFinding finding{std::move(bottleneck->route), bottleneck->bounds.lower, true};
  if (finding.lower_bound == Cost{}) return finding;

  const CostBounds bounds = bracket(graph, bottleneck->bounds, epsilon, allowance);
  const auto n = static_cast<double>(graph.size());
  finding.lower_bound = std::max(finding.lower_bound, bounds.lower);
  const Cost scale = finding.lower_bound * (std::min(epsilon, 1.0) / n);
  const double cap = std::floor(bounds.upper.value / scale.value) + n;
  RowOutcome outcome;
  if (cap < 0x1p52) outcome = solve_by_rows(graph, scaled_costs(graph, scale, 1), cap, allowance);
  // A route has at most n - 1 arcs, each rounded up by at most one row.
  finding.lower_bound = std::max(finding.lower_bound, scale * (outcome.rows - (n - 0.5)));
  finding.is_decided = outcome.route.has_value();
  if (outcome.route && outcome.route->totals < finding.route->totals)
    finding.route = std::move(outcome.route);
  return finding;
}

}  // namespace pathmill
