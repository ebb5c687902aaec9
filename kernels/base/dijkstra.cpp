#include "kernels/base/dijkstra.hpp"

#include <algorithm>

namespace pathmill {

void Dijkstra::reset(const Adjacency& arcs, Objective objective) {
  arcs_ = &arcs;
  objective_ = objective;
  slot_.clear();
  visits_.clear();
  queue_.clear();
}

void Dijkstra::add_source(VertexId vertex, Length length) { reach(vertex, length, no_slot, no_id<RowId>); }

bool Dijkstra::settle(VertexId vertex, Allowance& allowance) {
  if (is_settled(vertex)) return true;
  while (may_continue(allowance)) {
    if (settle_next() == vertex) return true;
  }
  return false;
}

void Dijkstra::trace_back(VertexId vertex, std::vector<RowId>& rows) const {
  for (const Visit* visit = &visits_[slot_[vertex]]; visit->parent != no_slot;
       visit = &visits_[visit->parent]) {
    rows.push_back(visit->row);
  }
}

Route Dijkstra::route_to(VertexId vertex) const {
  Route route{length(vertex).totals(objective_), {}};
  trace_back(vertex, route.rows);
  std::reverse(route.rows.begin(), route.rows.end());
  return route;
}

}  // namespace pathmill
