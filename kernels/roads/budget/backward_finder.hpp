#pragma once

#include <algorithm>

#include "kernels/base/two_way_dijkstra.hpp"

namespace pathmill {

// Searches backward until it settles the source, along the vertices that is_usable(vertex) allows.
// A search whose frontier outnumbers what it has settled grows exponentially, as on social graphs. Its last
// steps would cost the most and sharpen the bounds the least, so it stops early, and returns false.
template <class IsUsable>
bool search_backward(Dijkstra& search, const Topology& topology, Objective objective, Ends ends,
                     Allowance& allowance, IsUsable is_usable) {
  const std::size_t least_settled = topology.vertex_count() / 32;
  search.reset(topology.in, objective);
  search.add_source(ends.target);
  for (std::size_t settled = 0; !search.is_settled(ends.source) && search.may_continue(allowance);
       ++settled) {
    if (settled > least_settled && search.reached().size() > 2 * settled) return false;
    search.settle_next([&](VertexId vertex, Length /*length*/) { return is_usable(vertex); });
  }
  return true;
}

// Finds the fastest route by a search from the target, which leaves bounds on the time to go.
class BackwardFinder final : public RouteFinder {
 public:
  BackwardFinder(const Topology& topology, const EdgeWeights& weights)
      : topology_(topology), search_(topology, weights), two_way_(topology, weights, Objective::time) {}

  std::optional<Totals> find(Ends ends, Allowance& allowance) override {
    source_ = ends.source;
    const auto anywhere = [](VertexId /*vertex*/) { return true; };
    if (!search_backward(search_, topology_, Objective::time, ends, allowance, anywhere))
      return two_way_.find(ends, allowance);
    if (!has_reached_source()) return std::nullopt;
    return search_.length(source_).totals(Objective::time);
  }

  Route route() override {
    if (!has_reached_source()) return two_way_.route();
    Route found = search_.route_to(source_);
    std::reverse(found.rows.begin(), found.rows.end());
    return found;
  }

  const Dijkstra& search() const { return search_; }
  bool has_reached_source() const { return search_.is_settled(source_); }

 private:
  const Topology& topology_;
  Dijkstra search_;
  TwoWayDijkstra two_way_;
  VertexId source_{};
};

}  // namespace pathmill
