#include "kernels/base/road_distances.hpp"

namespace pathmill {

bool search_within_time(DistanceSearch& search, const Topology& topology, const EdgeWeights& weights,
                        VertexId source, const DistanceSearch& time_left, double limit,
                        std::size_t most_scans, Allowance& allowance) {
  const RoadArcs in_time{topology.out, [&](double time, RowId row, VertexId head) {
                           const double later = time + weights.totals[row].time.value;
                           if (later + time_left.bound(head) <= limit) return later;
                           return DistanceSearch::unreached;
                         }};
  start_on_roads(search, topology, weights, Objective::time, source);
  while (search.scan_wave(in_time, allowance)) {
    if (search.scanned_count() > most_scans) return false;
  }
  return search.is_exhausted();
}

}  // namespace pathmill
