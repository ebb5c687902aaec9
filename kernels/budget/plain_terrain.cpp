#include "kernels/budget/plain_terrain.hpp"

namespace pathmill {

std::optional<PlacedEnds> PlainTerrain::aim(Ends ends, Allowance& allowance) {
  // A search whose frontier outnumbers what it has settled grows exponentially, as on social graphs. Its last
  // steps would cost the most and sharpen the bounds the least, so it stops early.
  const std::size_t least_settled = topology_.vertex_count() / 32;
  by_cost_.reset(topology_.in, Objective::cost);
  by_time_.reset(topology_.in, Objective::time);
  for (Dijkstra* search : {&by_cost_, &by_time_}) {
    search->add_source(ends.target);
    for (std::size_t settled = 0; !search->is_settled(ends.source) && search->may_continue(allowance);
         ++settled) {
      if (settled > least_settled && search->reached().size() > 2 * settled) break;
      search->settle_next();
    }
  }
  if (allowance.is_halted()) return std::nullopt;
  return PlacedEnds{place_of(ends.source), place_of(ends.target)};
}

void PlainTerrain::append_arcs(Place tail, std::vector<TerrainArc>& arcs) {
  for (const ArcId arc : topology_.out.arcs(id_at<VertexId>(index_of(tail)))) {
    const RowId row = topology_.out.row[arc];
    if (!weights_.totals[row].cost.is_finite()) continue;
    arcs.push_back({weights_.totals[row], place_of(topology_.out.head[arc]), id_at<Piece>(index_of(row))});
  }
}

ToGo PlainTerrain::to_go(Place place) {
  ToGo bounds{};
  bounds[0] = by_cost_.bound(id_at<VertexId>(index_of(place)));
  bounds[time_lane] = by_time_.bound(id_at<VertexId>(index_of(place)));
  return bounds;
}

void PlainTerrain::unpack(std::vector<Piece>& stack, std::vector<RowId>& rows) const {
  for (; !stack.empty(); stack.pop_back()) rows.push_back(id_at<RowId>(index_of(stack.back())));
}

}  // namespace pathmill
