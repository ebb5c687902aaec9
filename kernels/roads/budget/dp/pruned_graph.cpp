#include "kernels/roads/budget/dp/pruned_graph.hpp"

#include <utility>

#include "kernels/base/multiplier_search.hpp"

namespace pathmill {

Route PrunedGraph::route_along(std::span<const ArcId> path) const {
  Route route;
  for (const ArcId arc : path) {
    route.totals = route.totals + totals[arc];
    route.rows.push_back(RowId{arcs()[arc].origin});
  }
  return route;
}

PrunedGraph GraphPruner::gather(const BudgetQuestion& question, double limit) {
  local_.clear();
  local_.set(question.ends.source, local_source);
  local_.set(question.ends.target, local_target);
  std::vector<Subgraph::Arc> arcs;
  IdVector<ArcId, Totals> totals;
  IdVector<LocalVertex, Duration> latest;
  for (LocalVertex tail{}; index_of(tail) < local_.touched().size(); tail = next_id(tail)) {
    const VertexId vertex = local_.touched()[index_of(tail)];
    latest.push_back(tail == local_target ? question.budget : Duration{limit - time_left_.distance(vertex)});
    if (tail == local_target) continue;
    for (const ArcId arc : topology_.out.arcs(vertex)) {
      const VertexId head = topology_.out.head[arc];
      const RowId row = topology_.out.row[arc];
      if (time_spent_.distance(vertex) + weights_.totals[row].time.value + time_left_.bound(head) > limit)
        continue;
      if (local_[head] == no_id<LocalVertex>) local_.set(head, id_at<LocalVertex>(local_.touched().size()));
      arcs.push_back({tail, local_[head], static_cast<std::uint32_t>(row)});
      totals.push_back(weights_.totals[row]);
    }
  }
  return {Subgraph(latest.size(), std::move(arcs)), question.budget, std::move(totals), std::move(latest)};
}

// Returns false if the allowance ran out.
bool GraphPruner::price_time(PrunedGraph& graph, Allowance& allowance) {
  constexpr double tolerance = 1e-3;  // a closer price leaves out few more entries of the table
  std::vector<double> weights(graph.totals.size());
  Totals cheapest = Totals::infinite();
  const auto least_route = [&](const Resources& multipliers) {
    for (const ArcId arc : graph.totals.ids()) {
      weights[index_of(arc)] = multipliers[cost_resource] * graph.totals[arc].cost.value +
                               multipliers[time_resource] * graph.totals[arc].time.value;
    }
    graph.measure_by(weights, priced_);
    if (!priced_.is_settled(local_source)) return Resources();
    std::vector<ArcId> route = graph.shortest_route(weights, priced_);
    const Totals totals = graph.route_along(route).totals;
    if (totals.time <= graph.budget && totals < cheapest) {
      cheapest = totals;
      graph.known_route = std::move(route);
    }
    return Resources{totals.cost.value, totals.time.value};
  };
  MultiplierSearch prices({0, graph.budget.value}, tolerance);
  Resources found = least_route({0, 1});
  if (found.empty()) return true;
  prices.add_route(found);
  while (prices.propose()) {
    if (!allowance.spend(weights.size() / 2)) return false;
    found = least_route(prices.proposal());
    if (found.empty()) break;  // the weights have overflowed
    prices.take(found);
    graph.price_of_time = {prices.best()[time_resource]};
  }
  return true;
}

std::optional<PrunedGraph> GraphPruner::prune(const BudgetQuestion& question, Allowance& allowance) {
  const double limit = question.budget.value * (1 + rounding_margin);
  const RoadArcs by_time{topology_.in, [&](double time, RowId row, VertexId /*tail*/) {
                           return time + weights_.totals[row].time.value;
                         }};
  start_on_roads(time_left_, topology_, weights_, Objective::time, question.ends.target);
  while (time_left_.radius() <= limit && time_left_.scan_wave(by_time, allowance)) {
  }
  if (allowance.is_halted() || !search_within_time(time_spent_, topology_, weights_, question.ends.source,
                                                   time_left_, limit, ~std::size_t{0}, allowance)) {
    return std::nullopt;
  }
  PrunedGraph graph = gather(question, limit);
  if (!allowance.may_hold(graph.bytes()) || !price_time(graph, allowance)) return std::nullopt;
  return graph;
}

std::optional<std::vector<LocalVertex>> order_along_zeros(const Subgraph& graph,
                                                          std::span<const double> weights) {
  IdVector<LocalVertex, std::uint32_t> waiting_for(graph.size(), 0);
  for (const ArcId arc : graph.arcs().ids())
    waiting_for[graph.arcs()[arc].head] += weights[index_of(arc)] == 0 ? 1U : 0U;
  std::vector<LocalVertex> order;
  for (const LocalVertex vertex : waiting_for.ids()) {
    if (waiting_for[vertex] == 0) order.push_back(vertex);
  }
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const ArcId arc : graph.leaving(order[next])) {
      const LocalVertex head = graph.arcs()[arc].head;
      if (weights[index_of(arc)] == 0 && --waiting_for[head] == 0) order.push_back(head);
    }
  }
  return order.size() == graph.size() ? std::optional(std::move(order)) : std::nullopt;
}

}  // namespace pathmill
