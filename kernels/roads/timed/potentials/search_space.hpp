// When a trip can be at each vertex, and the least that it has spent by then.
//
// A hierarchy gives all this on demand. Without one it takes the earliest arrivals up to the deadline, and a
// backward Dijkstra search that gives each arc its least time within the interval in which the trip can use
// it.
#pragma once

#include "kernels/roads/timed/fastest_routes.hpp"
#include "kernels/roads/timed/potentials/vertex_windows.hpp"

namespace pathmill::timed {

class SearchSpace {
 public:
  SearchSpace(const TimedGraph& graph, const LagrangianLanes& lagrangian, FastestRoutes& fastest);

  // False if the allowance ran out. The traffic must outlive the calls that follow.
  [[nodiscard]] bool open(const Traffic& traffic, const Trip& trip, Allowance& allowance);

  const Traffic& traffic() const { return *traffic_; }
  const Trip& trip() const { return trip_; }
  const LagrangianBound& bound() const { return bound_; }  // for the trip's wage
  Instant horizon() const { return horizon_; }

  // The most that a schedule within the ceiling can weigh.
  void weigh_limit(Cost ceiling, Lanes& most);

  // Lower bounds on the path from the source.
  void weigh_path_to(VertexId vertex, Lanes& lanes);

  // Makes `earliest` and `latest` exact until the next `open`, for a trip without rules. False if the
  // allowance ran out.
  [[nodiscard]] bool find_windows(Allowance& allowance);
  Instant earliest(VertexId vertex) {
    if (has_windows_) return std::max(traffic_->start(), windows_->earliest(vertex));
    return hierarchy_ != nullptr ? traffic_->start() + lagrangian_.time_in(hierarchy_->from_source(vertex))
                                 : forward_.arrival(vertex);
  }
  Cost cost_to(VertexId vertex) {
    return hierarchy_ != nullptr ? lagrangian_.cost_in(hierarchy_->from_source(vertex)) : Cost{};
  }

  // A lower bound that no crossing of the trip lowers by more than it takes. It needs `find_times_left`
  // first.
  [[nodiscard]] bool find_times_left(Allowance& allowance);
  Duration time_left(VertexId vertex) {
    return hierarchy_ != nullptr ? hierarchy_->at(vertex).time_left() : time_left_[vertex];
  }
  Instant latest(VertexId vertex) {
    const Instant by_least_times = horizon_ - time_left(vertex);
    return has_windows_ ? std::min(by_least_times, windows_->latest(vertex)) : by_least_times;
  }

 private:
  struct Entry {
    Duration time_left;
    VertexId vertex;
    bool operator<(const Entry& other) const { return time_left < other.time_left; }
  };

  const TimedGraph& graph_;
  const LagrangianLanes& lagrangian_;
  HierarchyPotentials* hierarchy_;
  EarliestArrivals& forward_;
  const Traffic* traffic_ = nullptr;
  Trip trip_{};
  LagrangianBound bound_;
  Instant horizon_;
  ScratchMap<VertexId, Duration> time_left_;
  Heap<Entry> queue_;
  std::optional<VertexWindows> windows_;
  bool has_windows_ = false;
};

}  // namespace pathmill::timed
