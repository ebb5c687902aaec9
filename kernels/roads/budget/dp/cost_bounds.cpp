#include "kernels/roads/budget/dp/cost_bounds.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill {
namespace {

// The fastest route over the arcs that cost at most `dearest`, if it meets the budget.
std::optional<std::vector<ArcId>> route_without_dearer(const PrunedGraph& graph, Cost dearest,
                                                       DistanceSearch& search) {
  std::vector<double> times;
  times.reserve(graph.totals.size());
  for (const Totals& totals : graph.totals)
    times.push_back(totals.cost <= dearest ? totals.time.value : Duration::infinite().value);
  graph.measure_by(times, search);
  if (search.distance(local_source) > graph.budget.value) return std::nullopt;
  return graph.shortest_route(times, search);
}

// The paper's S_i.
Cost scale_after(int halvings, const PrunedGraph& graph, CostBounds bounds) {
  return {std::ldexp(bounds.upper.value / (2 * static_cast<double>(graph.size())), -halvings)};
}

}  // namespace

RowCosts scaled_costs(const PrunedGraph& graph, Cost scale, double extra) {
  // An arc above every cap need not be exact, but its sums must stay finite.
  constexpr double beyond_any_cap = 0x1p100;
  RowCosts costs{scale, {}};
  costs.of_arc.reserve(graph.totals.size());
  for (const Totals& totals : graph.totals)
    costs.of_arc.push_back(std::min(beyond_any_cap, std::floor(totals.cost.value / scale.value) + extra));
  return costs;
}

// A bisection over the costs of the arcs. Each step finds the median of those that are left, so they are
// never sorted.
std::optional<Bottleneck> find_bottleneck(const PrunedGraph& graph, Allowance& allowance) {
  std::vector<Cost> open;
  for (const Totals& totals : graph.totals) open.push_back(totals.cost);
  DistanceSearch search;
  std::optional<Bottleneck> best;
  while (!open.empty()) {
    if (!allowance.spend(graph.totals.size())) return std::nullopt;
    const auto middle = open.begin() + static_cast<std::ptrdiff_t>(open.size() / 2);
    std::nth_element(open.begin(), middle, open.end());
    const Cost tried = *middle;
    if (const std::optional<std::vector<ArcId>> route = route_without_dearer(graph, tried, search)) {
      Cost dearest;
      for (const ArcId arc : *route) dearest = std::max(dearest, graph.totals[arc].cost);
      best = {graph.route_along(*route), {dearest, dearest * static_cast<double>(graph.size())}};
      std::erase_if(open, [&](Cost cost) { return cost >= dearest; });
    } else {
      std::erase_if(open, [&](Cost cost) { return cost <= tried; });
    }
  }
  return best;
}

LinearSearch search_linearly(const PrunedGraph& graph, CostBounds bounds, double rows, Allowance& allowance) {
  for (int halvings = 0;; ++halvings) {
    const Cost scale = scale_after(halvings, graph, bounds);
    // The step only asks whether some route fits into the rows, which a known one may show.
    const RowCosts costs = scaled_costs(graph, scale, 0);
    if (costs.of_route(graph.known_route) <= rows || solve_by_rows(graph, costs, rows, allowance).route)
      continue;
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
