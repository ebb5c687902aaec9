#include "kernels/roads/budget/dp/pruned_graph.hpp"

#include "kernels/roads/hierarchy/lagrangian.hpp"

namespace pathmill {

Route PrunedGraph::route_along(std::span<const ArcId> path) const {
  Route route;
  for (const ArcId arc : path) {
    route.totals = route.totals + arcs[arc].totals;
    route.rows.push_back(arcs[arc].row);
  }
  return route;
}

std::optional<PrunedGraph> GraphPruner::prune(const BudgetQuestion& question, Allowance& allowance) {
  const double limit = question.budget.value * (1 + rounding_margin);
  backward_.reset(topology_.in, Objective::time);
  backward_.add_source(question.ends.target);
  while (backward_.radius().first <= limit && backward_.may_continue(allowance)) backward_.settle_next();
  const auto is_in_time = [&](VertexId vertex, double time) {
    return time + backward_.length(vertex).first <= limit;
  };
  forward_.reset(topology_.out, Objective::time);
  forward_.add_source(question.ends.source);
  while (forward_.may_continue(allowance)) {
    forward_.settle_next([&](VertexId vertex, Length length) { return is_in_time(vertex, length.first); });
  }
  if (allowance.is_halted()) return std::nullopt;

  renamed_.clear();
  renamed_.set(question.ends.source, PrunedGraph::source);
  renamed_.set(question.ends.target, PrunedGraph::target);
  for (const VertexId vertex : forward_.reached()) {
    if (renamed_[vertex] == no_id<VertexId>) renamed_.set(vertex, id_at<VertexId>(renamed_.touched().size()));
  }
  PrunedGraph graph;
  graph.budget = question.budget;
  graph.entering.resize(renamed_.touched().size());
  for (const VertexId tail : renamed_.touched()) {
    graph.latest.push_back(tail == question.ends.target ? question.budget
                                                        : Duration{limit - backward_.length(tail).first});
    graph.first.push_back(id_at<ArcId>(graph.arcs.size()));
    if (tail == question.ends.target) continue;
    for (const ArcId arc : topology_.out.arcs(tail)) {
      const VertexId head = topology_.out.head[arc];
      const Totals totals = weights_.totals[topology_.out.row[arc]];
      if (!is_in_time(head, forward_.length(tail).first + totals.time.value)) continue;
      graph.entering[renamed_[head]].push_back(id_at<ArcId>(graph.arcs.size()));
      graph.arcs.push_back({totals, renamed_[tail], renamed_[head], topology_.out.row[arc]});
    }
  }
  graph.first.push_back(id_at<ArcId>(graph.arcs.size()));
  return graph;
}

TreeToTarget tree_to_target(const PrunedGraph& graph, const IdVector<ArcId, double>& weight) {
  TreeToTarget tree{IdVector<VertexId, double>(graph.size(), Cost::infinite().value),
                    IdVector<VertexId, ArcId>(graph.size())};
  Heap<std::pair<double, VertexId>> queue;
  tree.distance[PrunedGraph::target] = 0;
  queue.push({0, PrunedGraph::target});
  while (!queue.empty()) {
    const auto [distance, head] = queue.pop();
    if (distance > tree.distance[head]) continue;
    for (const ArcId arc : graph.entering[head]) {
      const VertexId tail = graph.arcs[arc].tail;
      if (distance + weight[arc] >= tree.distance[tail]) continue;
      tree.distance[tail] = distance + weight[arc];
      tree.arc[tail] = arc;
      queue.push({tree.distance[tail], tail});
    }
  }
  return tree;
}

bool has_acyclic_zeros(const PrunedGraph& graph, const IdVector<ArcId, double>& weight) {
  IdVector<VertexId, std::uint32_t> waiting_for(graph.size(), 0);
  for (const ArcId arc : graph.arcs.ids()) waiting_for[graph.arcs[arc].head] += weight[arc] == 0 ? 1U : 0U;
  std::vector<VertexId> order;
  for (const VertexId vertex : waiting_for.ids()) {
    if (waiting_for[vertex] == 0) order.push_back(vertex);
  }
  for (std::size_t next = 0; next < order.size(); ++next) {
    for (const ArcId arc : graph.leaving(order[next])) {
      if (weight[arc] == 0 && --waiting_for[graph.arcs[arc].head] == 0) order.push_back(graph.arcs[arc].head);
    }
  }
  return order.size() == graph.size();
}

}  // namespace pathmill
