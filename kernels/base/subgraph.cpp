#include "kernels/base/subgraph.hpp"

#include <numeric>

namespace pathmill {

Subgraph::Subgraph(std::size_t vertex_count, std::vector<Arc> arcs)
    : arcs_(std::move(arcs)),
      leaving_(vertex_count),
      first_entering_(vertex_count + 1),
      entering_(arcs_.size()) {
  for (const Arc& arc : arcs_) ++first_entering_[arc.head];
  std::partial_sum(first_entering_.begin(), first_entering_.end(), first_entering_.begin());
  for (std::size_t index = arcs_.size(); index-- > 0;) {
    const auto arc = id_at<ArcId>(index);
    auto& [first, last] = leaving_[arcs_[arc].tail];
    last = std::max(last, next_id(arc));
    first = arc;
    entering_[--first_entering_[arcs_[arc].head]] = {arcs_[arc].tail, arc};
  }
}

void Subgraph::measure_by(std::span<const double> weights, DistanceSearch& search) const {
  measure_to_target(search, [weights](double distance, ArcId arc, LocalVertex /*tail*/) {
    return distance + weights[index_of(arc)];
  });
}

// A depth-first search along the arcs that lose nothing. Only arcs of no weight can lead it in a circle.
std::vector<ArcId> Subgraph::shortest_route(std::span<const double> weights,
                                            const DistanceSearch& search) const {
  std::vector<bool> is_seen(size());
  is_seen[index_of(local_source)] = true;
  std::vector<ArcId> route{leaving_[local_source].first};
  for (LocalVertex tail = local_source; tail != local_target;) {
    const ArcId arc = route.back();
    if (arc == leaving_[tail].second) {
      route.pop_back();
      tail = arcs_[route.back()].tail;
    } else if (const LocalVertex head = arcs_[arc].head;
               !is_seen[index_of(head)] &&
               search.distance(head) + weights[index_of(arc)] == search.distance(tail)) {
      is_seen[index_of(head)] = true;
      route.push_back(leaving_[head].first);
      tail = head;
    } else {
      route.back() = next_id(arc);
    }
  }
  route.pop_back();
  return route;
}

}  // namespace pathmill
