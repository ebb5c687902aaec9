// A* over (cost, arrival) labels: the cheapest schedule of a trip, given lower bounds on what is left.
//
// A label leaves each vertex at once or when a cheaper toll begins. It is dropped if it cannot arrive in
// time, and is queued by its cost plus the bound on the cost to come, which may grow with the time that it
// has used. `Bounds::at(vertex)` returns an object with `Duration time_left()` and `Cost cost_left(Instant
// now)`.
#pragma once

#include <cstdint>

#include "kernels/core/allowance.hpp"
#include "kernels/core/heap.hpp"
#include "kernels/timed/labels.hpp"

namespace pathmill::timed {

class GuidedSearch {
 public:
  struct Cutoff {
    Cost ceiling;            // dearer schedules are of no interest
    std::uint64_t patience;  // labels to expand before giving up
  };

  explicit GuidedSearch(const TimedGraph& graph) : graph_(graph), labels_(graph.vertex_count()) {}

  // If the outcome is proved and has no schedule, there is none up to the ceiling.
  template <class Bounds>
  Outcome solve(const Traffic& traffic, const Trip& trip, Bounds& bounds, Cutoff cutoff,
                Allowance& allowance) {
    queue_.clear();
    queue_.push({0, 0, labels_.start(trip.source, traffic.start())});
    ceiling_ = with_ties(cutoff.ceiling);
    Cost proved;
    for (std::uint64_t count = 0; !queue_.empty() && queue_.top().key <= ceiling_.value;) {
      proved = std::max(proved, Cost{queue_.top().key});
      const LabelId id = queue_.pop().id;
      if (labels_[id].is_beaten) continue;
      if (++count > cutoff.patience || !allowance.spend() ||
          !allowance.may_hold(labels_.bytes() + bounds.bytes()))
        return {labels_.best_schedule(trip.target), false, proved};
      expand(traffic, trip, bounds, id);
    }
    std::optional<Schedule> best = labels_.best_schedule(trip.target);
    const Cost least = best ? best->cost : cutoff.ceiling;
    return {std::move(best), true, least};
  }

 private:
  template <class Bounds>
  void expand(const Traffic& traffic, const Trip& trip, Bounds& bounds, LabelId id) {
    const Label label = labels_[id];
    const VertexId previous = label.parent == no_id<LabelId> ? no_id<VertexId> : labels_[label.parent].vertex;
    const Instant horizon = trip.horizon(traffic);
    for (const ArcId arc_id : graph_.arcs_from(label.vertex)) {
      const TimedArc& arc = graph_.arc(arc_id);
      if (arc.head == previous) continue;
      const auto bound = bounds.at(arc.head);
      const bool is_last = arc.head == trip.target;
      const Instant latest = is_last ? trip.deadline : horizon - bound.time_left();
      if (latest < label.arrive) continue;
      traffic.for_each_crossing(arc, label.arrive, latest, [&](const Crossing& crossing) {
        const Cost cost = label.cost + crossing.cost;
        const Cost key = cost + bound.cost_left(crossing.arrive);
        if (key > ceiling_ || !key.is_finite()) return;
        const LabelId added = labels_.add({cost, crossing.arrive, crossing.leave, arc.head, arc_id, id});
        if (added == no_id<LabelId>) return;
        if (is_last) {
          ceiling_ = std::min(ceiling_, with_ties(cost));
        } else {
          queue_.push({key.value, narrowed((crossing.arrive - traffic.start()).value), added});
        }
      });
    }
  }

  const TimedGraph& graph_;
  Labels labels_;
  Heap<Queued<LabelId>> queue_;
  Cost ceiling_;
};

}  // namespace pathmill::timed
