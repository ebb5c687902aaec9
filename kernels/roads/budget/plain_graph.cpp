#include "kernels/roads/budget/plain_graph.hpp"

namespace pathmill {

std::optional<SearchEnds> PlainGraph::start(Ends ends, Duration budget, Allowance& allowance) {
  // A budget so loose that it allows most of what the backward search has seen is not worth cutting to.
  const DistanceSearch& time_left = fastest_.time_left();
  is_cut_ =
      fastest_.has_reached_source() && budget.is_finite() &&
      search_within_time(in_time_, topology_, weights_, ends.source, time_left,
                         budget.value * (1 + rounding_margin), time_left.scanned_count() / 2, allowance);
  start_on_roads(by_cost_, topology_, weights_, Objective::cost, ends.target);
  search_backward(by_cost_, topology_, ends.source, allowance, [&](double cost, RowId row, VertexId tail) {
    return is_usable(tail) ? cost + weights_.totals[row].cost.value : DistanceSearch::unreached;
  });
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
  bounds[time_lane] = fastest_.time_left().bound(id_at<VertexId>(index_of(vertex)));
  return bounds;
}

void PlainGraph::unpack(std::vector<Subpath>& stack, std::vector<RowId>& rows) {
  for (; !stack.empty(); stack.pop_back()) rows.push_back(id_at<RowId>(index_of(stack.back())));
}

}  // namespace pathmill
