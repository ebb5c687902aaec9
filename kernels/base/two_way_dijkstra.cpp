#include "kernels/base/two_way_dijkstra.hpp"

namespace pathmill {

std::optional<Totals> TwoWayDijkstra::find(Ends ends, Allowance& allowance) {
  forward_.reset(topology_.out, objective_);
  backward_.reset(topology_.in, objective_);
  forward_.add_source(ends.source);
  backward_.add_source(ends.target);
  Length best = Length::infinite();
  std::uint32_t best_hops = 0;
  std::vector<VertexId> met;
  while (!forward_.is_exhausted() && !backward_.is_exhausted() &&
         is_shorter(forward_.radius() + backward_.radius(),
                    forward_.hops_at_radius() + backward_.hops_at_radius(), best, best_hops)) {
    const bool is_forward = forward_.reached().size() <= backward_.reached().size();
    Dijkstra& side = is_forward ? forward_ : backward_;
    const Dijkstra& other = is_forward ? backward_ : forward_;
    if (!side.may_continue(allowance)) return std::nullopt;
    side.settle_next([&](VertexId neighbour, Length /*length*/) {
      if (other.length(neighbour).is_finite()) met.push_back(neighbour);
      return true;
    });
    for (const VertexId vertex : met) {
      const Length through = side.length(vertex) + other.length(vertex);
      const std::uint32_t hops = side.hops(vertex) + other.hops(vertex);
      if (!is_shorter(through, hops, best, best_hops)) continue;
      best = through;
      best_hops = hops;
      meeting_ = vertex;
    }
    met.clear();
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
