#include "kernels/base/dijkstra.hpp"

#include <algorithm>

namespace pathmill {

void Dijkstra::reset(const Adjacency& arcs, Objective objective) {
  arcs_ = &arcs;
  objective_ = objective;
  local_.clear();
  tree_.clear();
}

void Dijkstra::add_source(VertexId vertex, Length length) {
  offer(vertex, length, 0, no_id<LocalVertex>, no_id<RowId>);
}

bool Dijkstra::settle(VertexId vertex, Allowance& allowance) {
  if (is_settled(vertex)) return true;
  while (may_continue(allowance)) {
    if (settle_next() == vertex) return true;
  }
  return false;
}

void Dijkstra::trace_back(VertexId vertex, std::vector<RowId>& rows) const {
  tree_.trace_back(local_[vertex], [&](RowId row) { rows.push_back(row); });
}

Route Dijkstra::route_to(VertexId vertex) const {
  Route route{length(vertex).totals(objective_), {}};
  trace_back(vertex, route.rows);
  std::reverse(route.rows.begin(), route.rows.end());
  return route;
}

}  // namespace pathmill
