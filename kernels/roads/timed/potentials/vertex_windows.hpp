// Returns when a trip can be at each vertex: from its earliest arrival there to its latest departure.
//
// Bounds from each arc's least time lose, over a long trip, about as much as a tight window
// has to spare. Two searches in the traffic itself, from either end, leave far fewer vertices and moments.
#pragma once

#include "kernels/roads/timed/potentials/hierarchy_potentials.hpp"
#include "kernels/roads/timed/timed_dijkstra.hpp"

namespace pathmill::timed {

class VertexWindows {
 public:
  explicit VertexWindows(const TimedGraph& graph) : graph_(graph), backward_(graph) {}

  // By a search that has covered the trip's hours. False if the allowance ran out.
  [[nodiscard]] bool build(const Traffic& traffic, const Trip& trip, const EarliestArrivals& forward,
                           Allowance& allowance);
  // By one of its own, for which `bounds` must be aimed at the trip.
  [[nodiscard]] bool build(const Traffic& traffic, const Trip& trip, HierarchyPotentials& bounds,
                           Allowance& allowance);

  // Outside the trip's reach the first is after the second.
  Instant earliest(VertexId vertex) const { return forward_->arrival(vertex) - margin_; }
  Instant latest(VertexId vertex) const { return Backward::on_clock(backward_.arrival(vertex)); }

 private:
  // Closures are ignored and rounding is outweighed, so that no departure is too early by a hair.
  struct Generously : Backward {
    static Crossing cross(const Traffic& traffic, TimedArc arc, Instant now) {
      arc.tolls = no_id<ProfileId>;
      Crossing crossing = Backward::cross(traffic, arc, now - traffic.rounding_near(now));
      crossing.arrive = std::max(crossing.arrive, now);
      return crossing;
    }
  };

  const TimedGraph& graph_;
  std::optional<EarliestArrivals> own_forward_;
  const EarliestArrivals* forward_ = nullptr;
  TimedDijkstra<Generously> backward_;
  std::optional<Traffic> from_deadline_;
  Duration margin_;
};

}  // namespace pathmill::timed
