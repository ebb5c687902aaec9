// Runs a DistanceSearch on the arcs of a topology.
#pragma once

#include "kernels/base/distance_search.hpp"
#include "kernels/base/edge_weights.hpp"
#include "kernels/base/topology.hpp"

namespace pathmill {

// The arcs of one direction. further(distance, row, neighbour) adds an arc's weight to a distance, and is
// infinite for an arc that the search must not take.
template <class Further>
struct RoadArcs {
  using Vertex = VertexId;

  const Adjacency& side;
  Further further;

  std::size_t count(VertexId vertex) const { return side.arcs(vertex).size(); }
  void prefetch(VertexId vertex) const {
    __builtin_prefetch(side.head.data() + index_of(side.first[vertex]));
    __builtin_prefetch(side.row.data() + index_of(side.first[vertex]));
  }
  template <class Offer>
  [[gnu::always_inline]] void scan(VertexId vertex, double distance, const Offer& offer) const {
    for (const ArcId arc : side.arcs(vertex))
      offer(side.head[arc], further(distance, side.row[arc], side.head[arc]));
  }
};
template <class Further>
RoadArcs(const Adjacency&, Further) -> RoadArcs<Further>;

// Starts `search` at a vertex of the topology, with buckets that suit the cost or the time.
inline void start_on_roads(DistanceSearch& search, const Topology& topology, const EdgeWeights& weights,
                           Objective objective, VertexId source) {
  const auto weight_of = [&](std::size_t row) {
    return Length::of(weights.totals[id_at<RowId>(row)], objective).first;
  };
  search.start(topology.vertex_count(), bucket_width_for(weights.totals.size(), weight_of), source);
}

// Searches forward from `source` by time, to each vertex from which `time_left`, a backward search, may still
// reach the target within `limit`. It stops early, and returns false, after `most_scans`.
bool search_within_time(DistanceSearch& search, const Topology& topology, const EdgeWeights& weights,
                        VertexId source, const DistanceSearch& time_left, double limit,
                        std::size_t most_scans, Allowance& allowance);

}  // namespace pathmill
