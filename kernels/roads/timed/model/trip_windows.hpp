// Returns when a trip can be at each vertex, and the least time from there to its target.
//
// A backward search under each arc's least time gives the last, and rough bounds on the first. Over a long
// trip these lose about as much as a tight window has to spare. So a tight window also gets two searches in
// the traffic itself, for the earliest arrivals and the latest departures. All three ignore closures.
#pragma once

#include <algorithm>

#include "kernels/base/distance_search.hpp"
#include "kernels/model/allowance.hpp"
#include "kernels/roads/timed/model/trip.hpp"

namespace pathmill::timed {

class TripWindows {
 public:
  // How far each search goes. What it has not settled is as far as its radius.
  enum class Extent : std::uint8_t { other_end, deadline };

  explicit TripWindows(const TimedGraph& graph) : graph_(graph) {}

  // False if the allowance ran out. The traffic must outlive the calls that follow.
  [[nodiscard]] bool build(const Traffic& traffic, const Trip& trip, Extent extent, Allowance& allowance);

  const Traffic& traffic() const { return *traffic_; }
  const Trip& trip() const { return trip_; }
  Instant horizon() const { return horizon_; }
  bool is_hopeless() const { return !least_time_.is_finite() || earliest(trip_.target) > horizon_; }

  // No crossing lowers it by more than it takes.
  Duration time_left(VertexId vertex) const { return least_left_.at(vertex); }
  // Outside the trip's reach the first is after the second.
  Instant earliest(VertexId vertex) const {
    const Duration by_least_times = least_time_ - std::min(least_time_, time_left(vertex));
    return traffic_->start() + std::max(by_least_times, from_start_.at(vertex)) * (1 - 1e-9);
  }
  Instant latest(VertexId vertex) const {
    const Duration left = std::max(time_left(vertex), until_deadline_.at(vertex));
    return left.is_finite() ? horizon_ - left : Instant::always();
  }

 private:
  struct Distances {
    DistanceSearch search;
    bool is_known = false;

    Duration at(VertexId vertex) const { return {is_known ? search.bound(vertex) : 0}; }
  };

  template <class Direction, class Prefetch, class Cross>
  bool search(Distances& distances, Allowance& allowance, const Prefetch& prefetch, const Cross& cross);
  bool find_least_times(Allowance& allowance);
  bool find_earliest_arrivals(Allowance& allowance);
  bool find_latest_departures(Allowance& allowance);

  const TimedGraph& graph_;
  const Traffic* traffic_ = nullptr;
  Trip trip_{};
  Extent extent_ = Extent::other_end;
  Instant horizon_;
  Duration least_time_;  // between the ends
  Distances least_left_;
  Distances from_start_;
  Distances until_deadline_;
};

}  // namespace pathmill::timed
