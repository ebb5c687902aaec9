// Returns the fastest route with no preparation, by a search from the target that leaves bounds on the time
// to go for a label search.
#pragma once

#include "kernels/base/road_distances.hpp"
#include "kernels/base/two_way_dijkstra.hpp"

namespace pathmill {

// Searches backward until it settles the source; further() is as in RoadArcs. A search whose frontier
// outnumbers what it has scanned grows exponentially, as on social graphs. Its last steps would cost the most
// and sharpen the bounds the least, so it stops early, and returns false.
template <class Further>
bool search_backward(DistanceSearch& search, const Topology& topology, VertexId source, Allowance& allowance,
                     const Further& further) {
  const std::size_t least_scanned = topology.vertex_count() / 32;
  while (!search.is_settled(source) && search.scan_wave(RoadArcs{topology.in, further}, allowance)) {
    if (search.scanned_count() > least_scanned && search.waiting_count() > search.scanned_count())
      return false;
  }
  return true;
}

class BackwardFinder final : public RouteFinder {
 public:
  BackwardFinder(const Topology& topology, const EdgeWeights& weights)
      : topology_(topology), weights_(weights), forward_(topology, weights) {}

  std::optional<Totals> find(Ends ends, Allowance& allowance) override;
  Route route() override;

  const DistanceSearch& time_left() const { return time_left_; }
  bool has_reached_source() const { return has_reached_source_; }

 private:
  const Topology& topology_;
  const EdgeWeights& weights_;
  DistanceSearch time_left_;
  Dijkstra forward_;
  std::optional<TwoWayDijkstra> two_way_;  // for when the backward search stops early
  VertexId target_{};
  bool has_reached_source_ = false;
};

}  // namespace pathmill
