#include "kernels/roads/timed/potentials/vertex_windows.hpp"

namespace pathmill::timed {
namespace {

// Far more than rounding adds up to.
Duration margin_of(const Traffic& traffic, const Trip& trip) {
  return (trip.horizon(traffic) - trip.deadline) * 1000;
}

// Leaves out the departures that come before the trip can be there.
struct WithinReach {
  const EarliestArrivals& forward;
  double key(VertexId vertex, Instant now) const {
    return forward.arrival(vertex) <= Backward::on_clock(now) ? now.value : Instant::never().value;
  }
};

}  // namespace

bool VertexWindows::build(const Traffic& traffic, const Trip& trip, const EarliestArrivals& forward,
                          Allowance& allowance) {
  forward_ = &forward;
  margin_ = margin_of(traffic, trip);
  backward_.start(from_deadline_.emplace(traffic.starting_at(trip.horizon(traffic) + margin_)), trip.target);
  WithinReach within_reach{forward};
  return backward_.cover(Backward::on_clock(traffic.start() - margin_), allowance, within_reach);
}

bool VertexWindows::build(const Traffic& traffic, const Trip& trip, HierarchyPotentials& bounds,
                          Allowance& allowance) {
  const auto time_left = [&](VertexId vertex) { return bounds.at(vertex).time_left(); };
  SteadyGuide<decltype(time_left)> to_target{time_left};
  EarliestArrivals& forward = own_forward_ ? *own_forward_ : own_forward_.emplace(graph_);
  forward.start(traffic, trip.source);
  return forward.cover(trip.horizon(traffic) + margin_of(traffic, trip), allowance, to_target) &&
         build(traffic, trip, forward, allowance);
}

}  // namespace pathmill::timed
