#include "kernels/roads/timed/model/trip_windows.hpp"

#include "kernels/roads/timed/model/timed_dijkstra.hpp"

namespace pathmill::timed {
namespace {

// A window is tight if it is at most this many times as long as the trip must take.
constexpr double tight_window = 2;
constexpr double bucket_share = 0.6;  // of an arc's usual time

// The arcs of one direction, as DistanceSearch takes them.
template <class Direction, class Prefetch, class Cross>
struct WindowArcs {
  using Vertex = VertexId;

  const TimedGraph& graph;
  const Prefetch& prefetch;
  const Cross& cross;

  std::size_t count(VertexId vertex) const { return Direction::arcs(graph, vertex).size(); }
  template <class Offer>
  void scan(VertexId vertex, double distance, const Offer& offer) const {
    for (const ArcId id : Direction::arcs(graph, vertex)) {
      const TimedArc& arc = Direction::arc(graph, id);
      offer(arc.head, cross(arc, Duration{distance}).value);
    }
  }
};

TimedArc without_closures(TimedArc arc) {
  arc.tolls = no_id<ProfileId>;
  return arc;
}

}  // namespace

template <class Direction, class Prefetch, class Cross>
[[gnu::flatten]] bool TripWindows::search(Distances& distances, Allowance& allowance,
                                          const Prefetch& prefetch, const Cross& cross) {
  const auto [root, goal] =
      Direction::is_backward ? std::pair(trip_.target, trip_.source) : std::pair(trip_.source, trip_.target);
  DistanceSearch& waves = distances.search;
  waves.start(graph_.vertex_count(), graph_.usual().time.value * bucket_share, root);
  distances.is_known = true;
  const WindowArcs<Direction, Prefetch, Cross> arcs{graph_, prefetch, cross};
  while (waves.radius() <= (horizon_ - traffic_->start()).value &&
         (extent_ == Extent::deadline || !waves.is_settled(goal)) && waves.scan_wave(arcs, allowance)) {
  }
  return !allowance.is_halted();
}

bool TripWindows::find_least_times(Allowance& allowance) {
  return search<Backward>(
      least_left_,
      allowance, [&](VertexId head) __attribute__((always_inline)) { graph_.prefetch_arcs_into(head); },
      [](const TimedArc& arc, Duration left) { return left + arc.least_time(); });
}

bool TripWindows::find_earliest_arrivals(Allowance& allowance) {
  const Instant start = traffic_->start();
  const auto prefetch = [&](VertexId tail) __attribute__((always_inline)) {
    for (const ArcId id : graph_.arcs_from(tail))
      traffic_->prefetch_factors(graph_.arc(id), start + Duration{from_start_.search.radius()});
  };
  return search<Forward>(from_start_, allowance, prefetch, [&](const TimedArc& arc, Duration taken) {
    const Duration least = taken + arc.least_time();
    if (from_start_.search.distance(arc.head) <= least.value ||
        start + least + time_left(arc.head) > horizon_)
      return Duration::infinite();
    const Instant arrive = traffic_->first_crossing(without_closures(arc), start + taken).arrive;
    return std::max(taken, arrive - start - traffic_->rounding_near(arrive));
  });
}

// Rounding is outweighed at each step, so that no departure is too early by a hair.
bool TripWindows::find_latest_departures(Allowance& allowance) {
  const auto prefetch = [&](VertexId head) __attribute__((always_inline)) {
    for (const ArcId id : graph_.arcs_into(head))
      traffic_->prefetch_factors(graph_.reversed_arc(id),
                                 horizon_ - Duration{until_deadline_.search.radius()});
  };
  return search<Backward>(until_deadline_, allowance, prefetch, [&](const TimedArc& arc, Duration left) {
    const Duration least = left + arc.least_time();
    if (until_deadline_.search.distance(arc.head) <= least.value || horizon_ - least < earliest(arc.head))
      return Duration::infinite();
    const Instant latest = horizon_ - left;
    return std::max(
        left,
        horizon_ -
            traffic_->last_crossing(without_closures(arc), latest + traffic_->rounding_near(latest)).leave);
  });
}

bool TripWindows::build(const Traffic& traffic, const Trip& trip, Extent extent, Allowance& allowance) {
  traffic_ = &traffic;
  trip_ = trip;
  horizon_ = trip.horizon(traffic);
  extent_ = Extent::other_end;
  from_start_.is_known = until_deadline_.is_known = false;
  if (!find_least_times(allowance)) return false;
  least_time_ = time_left(trip.source);
  if (is_hopeless() || horizon_ - traffic.start() > least_time_ * tight_window) return true;
  extent_ = extent;
  if (extent == Extent::deadline && !find_least_times(allowance)) return false;
  return find_earliest_arrivals(allowance) && (is_hopeless() || find_latest_departures(allowance));
}

}  // namespace pathmill::timed
