#include "kernels/base/two_way_dijkstra.hpp"

namespace pathmill {

std::optional<Totals> TwoWayDijkstra::find(Ends ends, Allowance& allowance) {
  forward_.reset(topology_.out, objective_);
  backward_.reset(topology_.in, objective_);
  forward_.add_source(ends.source);
  backward_.add_source(ends.target);
  Length best = Length::infinite();
  while (forward_.radius() + backward_.radius() < best) {
    const bool is_forward = forward_.reached().size() <= backward_.reached().size();
    Dijkstra& side = is_forward ? forward_ : backward_;
    const Dijkstra& other = is_forward ? backward_ : forward_;
    if (!side.may_continue(allowance)) return std::nullopt;
    side.settle_next([&](VertexId neighbour, Length length) {
      if (const Length through = length + other.length(neighbour); through < best) {
        best = through;
        meeting_ = neighbour;
      }
      return true;
    });
  }
  if (!best.is_finite()) return std::nullopt;
  return (forward_.length(meeting_) + backward_.length(meeting_)).totals(objective_);
}

Route TwoWayDijkstra::route() {
  Route route = forward_.route_to(meeting_);
  route.totals = route.totals + backward_.length(meeting_).totals(objective_);
  backward_.trace_back(meeting_, route.rows);
  return route;
}

}  // namespace pathmill
