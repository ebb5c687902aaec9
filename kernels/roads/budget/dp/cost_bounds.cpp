#include "kernels/roads/budget/dp/cost_bounds.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/roads/budget/dp/cost_rows.hpp"

namespace pathmill {
namespace {

// The fastest route over the arcs that cost at most `dearest`, if it meets the budget.
std::optional<Route> route_without_dearer(const PrunedGraph& graph, Cost dearest) {
  IdVector<ArcId, double> time;
  for (const PrunedGraph::Arc& arc : graph.arcs)
    time.push_back(arc.totals.cost <= dearest ? arc.totals.time.value : Duration::infinite().value);
  const TreeToTarget tree = tree_to_target(graph, time);
  if (tree.distance[PrunedGraph::source] > graph.budget.value) return std::nullopt;
  std::vector<ArcId> path;
  for (VertexId at = PrunedGraph::source; at != PrunedGraph::target; at = graph.arcs[path.back()].head)
    path.push_back(tree.arc[at]);
  return graph.route_along(path);
}

// The paper's S_i.
Cost scale_after(int halvings, const PrunedGraph& graph, CostBounds bounds) {
  return {std::ldexp(bounds.upper.value / (2 * static_cast<double>(graph.size())), -halvings)};
}

}  // namespace

IdVector<ArcId, double> scaled_costs(const PrunedGraph& graph, Cost scale, double extra) {
  // An arc above every cap need not be exact, but its sums must stay finite.
  constexpr double beyond_any_cap = 0x1p100;
  IdVector<ArcId, double> costs;
  for (const PrunedGraph::Arc& arc : graph.arcs)
    costs.push_back(std::min(beyond_any_cap, std::floor(arc.totals.cost.value / scale.value) + extra));
  return costs;
}

std::optional<Bottleneck> find_bottleneck(const PrunedGraph& graph, Allowance& allowance) {
  std::vector<Cost> costs;
  for (const PrunedGraph::Arc& arc : graph.arcs) costs.push_back(arc.totals.cost);
  std::sort(costs.begin(), costs.end());
  costs.erase(std::unique(costs.begin(), costs.end()), costs.end());
  std::optional<Bottleneck> best;
  for (std::size_t low = 0, high = costs.size(); low < high;) {
    if (!allowance.spend(graph.arcs.size())) return std::nullopt;
    const std::size_t middle = (low + high) / 2;
    if (std::optional<Route> route = route_without_dearer(graph, costs[middle])) {
      best = {std::move(*route), {costs[middle], costs[middle] * static_cast<double>(graph.size())}};
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return best;
}

LinearSearch search_linearly(const PrunedGraph& graph, CostBounds bounds, double rows, Allowance& allowance) {
  for (int halvings = 0;; ++halvings) {
    const Cost scale = scale_after(halvings, graph, bounds);
    if (solve_by_rows(graph, scaled_costs(graph, scale, 0), rows, allowance).route) continue;
    if (allowance.is_halted()) return {bounds, halvings};
    return {{scale * rows,
             halvings == 0 ? bounds.upper : scale * (2 * (rows + static_cast<double>(graph.size())))},
            halvings};
  }
}

CostBounds search_by_bisection(const PrunedGraph& graph, CostBounds bounds, Allowance& allowance) {
  const auto n = static_cast<double>(graph.size());
  int low = 0;
  int high = std::ilogb(bounds.upper.value / bounds.lower.value) + 1;
  while (low <= high && !allowance.is_halted()) {
    const int middle = (low + high) / 2;
    const Cost scale = scale_after(middle, graph, bounds);
    const RowOutcome outcome = solve_by_rows(graph, scaled_costs(graph, scale, 1), 5 * n, allowance);
    if (!outcome.route) {
      high = middle - 1;
    } else if (outcome.rows < 2 * n) {
      low = middle + 1;
    } else {
      return {scale * (outcome.rows - n), scale * outcome.rows};
    }
  }
  return bounds;
}

}  // namespace pathmill
