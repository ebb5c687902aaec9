// The labels that follow from a label, for the searches that have lower bounds on what is left.
//
// A label leaves each vertex at once or when a cheaper toll begins. It is dropped if it cannot arrive in
// time. Its key is its cost and paid time plus the bound on the cost to come, which may grow with the time
// that it has used. `Bounds::at(vertex)` returns an object with `Duration time_left()` and `Cost
// cost_left(Instant now)`.
#pragma once

#include "kernels/roads/timed/labels.hpp"

namespace pathmill::timed {

struct Cutoff {
  Cost ceiling;               // dearer schedules are of no interest
  std::uint64_t most_labels;  // labels to expand before giving up
};

inline constexpr std::uint64_t labels_between_checks = 32;  // of the memory
inline constexpr double rounding_of_keys = 1e-12;

// Calls visit(label, key) for each successor whose key is within the ceiling, which `visit` may lower.
// Those that cost more than most_at(vertex) may be left out.
template <class Bounds, class MostAt, class Visit>
[[gnu::always_inline]] inline void for_each_successor(const TimedGraph& graph, const Traffic& traffic,
                                                      const Trip& trip, Bounds& bounds, const Cost& ceiling,
                                                      const Label label, LabelId id, const MostAt& most_at,
                                                      const Visit& visit) {
  const Instant horizon = trip.horizon(traffic);
  // So that the cache misses of all the arcs overlap.
  for (const ArcId arc_id : graph.arcs_from(label.vertex)) {
    if (graph.arc(arc_id).head != label.previous) traffic.prefetch_tolls(graph.arc(arc_id));
  }
  for (const ArcId arc_id : graph.arcs_from(label.vertex)) {
    const TimedArc& arc = graph.arc(arc_id);
    if (arc.head == label.previous) continue;
    Cost most = most_at(arc.head);
    if (label.cost + arc.cost > most) continue;
    const auto bound = bounds.at(arc.head);
    const Instant latest = arc.head == trip.target ? trip.deadline : bound.latest(horizon);
    if (latest < label.arrive) continue;
    if (arc.tolls != no_id<ProfileId>) {
      // Whoever comes later has no less to pay, so most tolls are too dear before their travel time is known.
      most =
          std::min(most, ceiling - bound.cost_left(label.arrive)) + ceiling * rounding_of_keys - label.cost;
      if (!(arc.cost <= most)) continue;
    }
    const auto offer = [&](const Crossing& crossing) {
      const Cost cost = label.cost + crossing.cost;
      const Cost key = cost + trip.paid_until(traffic, crossing.arrive) + bound.cost_left(crossing.arrive);
      if (key <= ceiling && key.is_finite())
        visit(Label{cost, crossing.arrive, crossing.leave, arc.head, arc_id, id, label.vertex}, key);
    };
    traffic.for_each_crossing(arc, label.arrive, latest, offer, most);
  }
}

}  // namespace pathmill::timed
