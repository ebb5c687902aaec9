#include "kernels/roads/timed/slices/trip_windows.hpp"

namespace pathmill::timed {
namespace {

// A window is tight if it is at most this many times as long as the trip must take.
constexpr double tight_window = 2.6;
constexpr double bucket_share = 0.6;  // of an arc's usual time

}  // namespace

TripWindows::TripWindows(const TimedGraph& graph)
    : graph_(graph),
      least_left_{{graph.vertex_count(), Duration::infinite()}, {}},
      from_start_(least_left_),
      until_deadline_(least_left_) {}

// Dijkstra's algorithm with buckets, within which a vertex may be scanned again.
template <class Scan>
[[gnu::flatten]] bool TripWindows::search(Distances& distances, VertexId root, VertexId goal,
                                          Allowance& allowance, const Scan& scan) {
  const auto offer = [&](VertexId vertex, Duration distance) {
    if (!(distance < distances.found[vertex])) return;
    distances.found.set(vertex, distance);
    queue_.push(queue_.bucket_of(distance.value), {distance, vertex});
  };
  queue_.start(graph_.usual().time.value * bucket_share);
  offer(root, Duration{});
  const Duration window = horizon_ - traffic_->start();
  while (queue_.has_next()) {
    distances.radius = {queue_.least_key()};
    if (distances.radius > (extent_ == Extent::other_end ? std::min(window, distances.found[goal]) : window))
      return true;
    const Entry entry = queue_.pop();
    if (entry.distance > distances.found[entry.vertex]) continue;
    if (!allowance.spend()) return false;
    scan(entry.vertex, entry.distance, offer);
  }
  distances.radius = Duration::infinite();
  return true;
}

bool TripWindows::find_least_times(Allowance& allowance) {
  const auto scan = [&](VertexId head, Duration left, const auto& offer) {
    if (const Entry* soon = queue_.peek(3)) graph_.prefetch_arcs_into(soon->vertex);
    for (const ArcId id : graph_.arcs_into(head)) {
      const TimedArc& arc = graph_.reversed_arc(id);
      offer(arc.head, left + arc.least_time());
    }
  };
  return search(least_left_, trip_.target, trip_.source, allowance, scan);
}

bool TripWindows::find_earliest_arrivals(Allowance& allowance) {
  const Instant start = traffic_->start();
  const auto scan = [&](VertexId tail, Duration taken, const auto& offer) {
    if (const Entry* soon = queue_.peek(3)) graph_.prefetch_arcs_from(soon->vertex);
    if (const Entry* next = queue_.peek(1)) {
      for (const ArcId id : graph_.arcs_from(next->vertex)) traffic_->prefetch_factors(graph_.arc(id));
    }
    if (start + taken + time_left(tail) > horizon_) return;
    for (const ArcId id : graph_.arcs_from(tail)) {
      TimedArc arc = graph_.arc(id);
      if (from_start_.found[arc.head] <= taken + arc.least_time()) continue;
      arc.tolls = no_id<ProfileId>;
      const Instant arrive = traffic_->first_crossing(arc, start + taken).arrive;
      offer(arc.head, std::max(taken, arrive - start - traffic_->rounding_near(arrive)));
    }
  };
  return search(from_start_, trip_.source, trip_.target, allowance, scan);
}

// Rounding is outweighed at each step, so that no departure is too early by a hair.
bool TripWindows::find_latest_departures(Allowance& allowance) {
  const auto scan = [&](VertexId head, Duration left, const auto& offer) {
    if (const Entry* soon = queue_.peek(3)) graph_.prefetch_arcs_into(soon->vertex);
    if (const Entry* next = queue_.peek(1)) {
      for (const ArcId id : graph_.arcs_into(next->vertex))
        traffic_->prefetch_factors(graph_.reversed_arc(id));
    }
    const Instant latest = horizon_ - left;
    for (const ArcId id : graph_.arcs_into(head)) {
      TimedArc arc = graph_.reversed_arc(id);
      if (until_deadline_.found[arc.head] <= left + arc.least_time()) continue;
      arc.tolls = no_id<ProfileId>;
      const Instant leave = traffic_->last_crossing(arc, latest + traffic_->rounding_near(latest)).leave;
      if (leave >= earliest(arc.head)) offer(arc.head, std::max(left, horizon_ - leave));
    }
  };
  return search(until_deadline_, trip_.target, trip_.source, allowance, scan);
}

bool TripWindows::build(const Traffic& traffic, const Trip& trip, Extent extent, Allowance& allowance) {
  traffic_ = &traffic;
  trip_ = trip;
  horizon_ = trip.horizon(traffic);
  extent_ = Extent::other_end;
  for (Distances* distances : {&least_left_, &from_start_, &until_deadline_}) distances->clear();
  if (!find_least_times(allowance)) return false;
  least_time_ = time_left(trip.source);
  if (!least_time_.is_finite()) from_start_.radius = least_time_;
  if (is_hopeless() || horizon_ - traffic.start() > least_time_ * tight_window) return true;
  extent_ = extent;
  if (extent == Extent::deadline) {
    least_left_.clear();
    if (!find_least_times(allowance)) return false;
  }
  return find_earliest_arrivals(allowance) && (is_hopeless() || find_latest_departures(allowance));
}

}  // namespace pathmill::timed
