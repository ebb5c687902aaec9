// A* over (cost, arrival) labels: the cheapest schedule of a trip, given lower bounds on what is left.
//
// A label leaves each vertex at once or when a cheaper toll begins. It is dropped if it cannot arrive in
// time, and is queued by its cost plus the bound on the cost to come, which may grow with the time that it
// has used. `Bounds::at(vertex)` returns an object with `Duration time_left()` and `Cost cost_left(Instant
// now)`.
#pragma once

#include <cstdint>
#include <utility>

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
    in_hand_ = Entry(0, 0, labels_.start(trip.source, traffic.start()));
    ceiling_ = with_ties(cutoff.ceiling);
    Cost proved;
    for (std::uint64_t count = 0; in_hand_ || !queue_.empty();) {
      const Entry entry = take_least();
      if (entry.key() > ceiling_.value) break;
      proved = std::max(proved, Cost{entry.key()});
      if (labels_[entry.id()].is_beaten) continue;
      if (++count > cutoff.patience || !allowance.spend() ||
          (count % labels_between_checks == 1 && !allowance.may_hold(labels_.bytes() + bounds.bytes())))
        return {labels_.best_schedule(trip.target), false, proved};
      expand(traffic, trip, bounds, entry.id());
    }
    std::optional<Schedule> best = labels_.best_schedule(trip.target);
    const Cost least = best ? best->cost : cutoff.ceiling;
    return {std::move(best), true, least};
  }

 private:
  using Entry = Queued<LabelId>;
  static constexpr std::uint64_t labels_between_checks = 32;

  // Along a best way the key hardly changes, so the least of the newest labels is often the next. It stays in
  // hand.
  void enqueue(Entry entry) {
    if (!in_hand_) {
      in_hand_ = entry;
      return;
    }
    if (entry < *in_hand_) std::swap(entry, *in_hand_);
    queue_.push(entry);
  }
  Entry take_least() {
    const std::optional<Entry> held = std::exchange(in_hand_, std::nullopt);
    if (held && (queue_.empty() || *held < queue_.top())) return *held;
    if (held) queue_.push(*held);
    const Entry least = queue_.pop();
    if (!queue_.empty()) __builtin_prefetch(&labels_[queue_.top().id()]);
    return least;
  }

  template <class Bounds>
  void expand(const Traffic& traffic, const Trip& trip, Bounds& bounds, LabelId id) {
    const Label label = labels_[id];
    const Instant horizon = trip.horizon(traffic);
    for (const ArcId arc_id : graph_.arcs_from(label.vertex)) {
      const TimedArc& arc = graph_.arc(arc_id);
      if (arc.head == label.previous) continue;
      const auto bound = bounds.at(arc.head);
      const bool is_last = arc.head == trip.target;
      const Instant latest = is_last ? trip.deadline : horizon - bound.time_left();
      if (latest < label.arrive) continue;
      traffic.for_each_crossing(arc, label.arrive, latest, [&](const Crossing& crossing) {
        const Cost cost = label.cost + crossing.cost;
        const Cost key = cost + bound.cost_left(crossing.arrive);
        if (key > ceiling_ || !key.is_finite()) return;
        const LabelId added =
            labels_.add({cost, crossing.arrive, crossing.leave, arc.head, arc_id, id, label.vertex});
        if (added == no_id<LabelId>) return;
        if (is_last) {
          ceiling_ = std::min(ceiling_, with_ties(cost));
        } else {
          enqueue({key.value, (crossing.arrive - traffic.start()).value, added});
        }
      });
    }
  }

  const TimedGraph& graph_;
  Labels labels_;
  Heap<Entry> queue_;
  std::optional<Entry> in_hand_;
  Cost ceiling_;
};

}  // namespace pathmill::timed
