#include "kernels/roads/budget/plain_graph.hpp"

namespace pathmill {

// False if the budget is so loose that cutting would cost more than it saves.
bool PlainGraph::cut_to_budget(VertexId source, Duration budget, Allowance& allowance) {
  if (!budget.is_finite()) return false;
  const double limit = budget.value * (1 + rounding_margin);
  const Dijkstra& by_time = fastest_.search();
  in_time_.reset(topology_.out, Objective::time);
  in_time_.add_source(source);
  while (in_time_.may_continue(allowance)) {
    if (2 * in_time_.reached().size() > by_time.reached().size()) return false;
    in_time_.settle_next(
        [&](VertexId vertex, Length length) { return length.first + by_time.bound(vertex) <= limit; });
  }
  return true;
}

std::optional<SearchEnds> PlainGraph::start(Ends ends, Duration budget, Allowance& allowance) {
  is_cut_ = fastest_.has_reached_source() && cut_to_budget(ends.source, budget, allowance);
  search_backward(by_cost_, topology_, Objective::cost, ends, allowance,
                  [&](VertexId vertex) { return is_usable(vertex); });
  if (allowance.is_halted()) return std::nullopt;
  return SearchEnds{search_vertex(ends.source), search_vertex(ends.target)};
}

void PlainGraph::append_arcs(SearchVertex tail, std::vector<SearchArc>& arcs) {
  for (const ArcId arc : topology_.out.arcs(id_at<VertexId>(index_of(tail)))) {
    const RowId row = topology_.out.row[arc];
    if (!weights_.totals[row].cost.is_finite() || !is_usable(topology_.out.head[arc])) continue;
    arcs.push_back(
        {weights_.totals[row], search_vertex(topology_.out.head[arc]), id_at<Subpath>(index_of(row))});
  }
}

Potentials PlainGraph::potential(SearchVertex vertex) {
  Potentials bounds{};
  bounds[0] = by_cost_.bound(id_at<VertexId>(index_of(vertex)));
  bounds[time_lane] = fastest_.search().bound(id_at<VertexId>(index_of(vertex)));
  return bounds;
}

void PlainGraph::unpack(std::vector<Subpath>& stack, std::vector<RowId>& rows) {
  for (; !stack.empty(); stack.pop_back()) rows.push_back(id_at<RowId>(index_of(stack.back())));
}

}  // namespace pathmill
