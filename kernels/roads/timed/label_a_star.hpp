// Returns the cheapest schedule of a trip, or a proved lower bound on its cost.
//
// It is A* over (cost, arrival) labels. Each vertex keeps its Pareto front, and the potentials bound both the
// cost and the time that are left.
//
// Source: Mandow and Pérez de la Cruz, "Multiobjective A* Search with Consistent Heuristics".
#pragma once

#include <cstdint>
#include <utility>

#include "kernels/base/heap.hpp"
#include "kernels/model/allowance.hpp"
#include "kernels/roads/timed/successors.hpp"

namespace pathmill::timed {

class LabelAStar {
 public:
  explicit LabelAStar(const TimedGraph& graph)
      : graph_(graph), labels_(graph.vertex_count()), slots_taken_(graph.vertex_count(), 0) {}

  // If the outcome is proved and has no schedule, there is none up to the ceiling.
  template <class Bounds>
  Outcome solve(const Traffic& traffic, const Trip& trip, Bounds& bounds, Cutoff cutoff,
                Allowance& allowance) {
    return run(traffic, trip, bounds, cutoff, allowance, [](const Label& /*label*/) { return true; });
  }

  // A good schedule, from far fewer labels: of those that reach a vertex in one slot of time, only the most
  // promising goes on. It proves nothing.
  template <class Bounds>
  std::optional<Schedule> estimate(const Traffic& traffic, const Trip& trip, Bounds& bounds, Cutoff cutoff,
                                   double slots_in_window, Allowance& allowance) {
    slots_taken_.clear();
    const Duration window = trip.deadline - traffic.start();
    const auto takes_slot = [&](const Label& label) {
      const double share = window.value > 0 ? (label.arrive - traffic.start()).value / window.value : 0;
      const std::uint64_t slot = std::uint64_t{1} << static_cast<unsigned>(share * slots_in_window) % 64;
      const std::uint64_t taken = slots_taken_[label.vertex];
      slots_taken_.set(label.vertex, taken | slot);
      return (taken & slot) == 0;
    };
    return run(traffic, trip, bounds, cutoff, allowance, takes_slot).best;
  }

 private:
  using Entry = Queued<LabelId>;

  template <class Bounds, class Filter>
  [[gnu::flatten]] Outcome run(const Traffic& traffic, const Trip& trip, Bounds& bounds, Cutoff cutoff,
                               Allowance& allowance, const Filter& goes_on) {
    queue_.clear();
    in_hand_ = Entry(0, 0, labels_.start(trip.source, traffic.start()));
    Cost ceiling = with_ties(cutoff.ceiling);
    const auto add = [&](const Label& label, Cost key) {
      const LabelId added = labels_.add(label);
      if (added == no_id<LabelId>) return;
      if (label.vertex == trip.target) {
        ceiling = std::min(ceiling, with_ties(label.cost + trip.paid_until(traffic, label.arrive)));
      } else {
        enqueue({key.value, (label.arrive - traffic.start()).value, added});
      }
    };
    Cost proved;
    for (std::uint64_t count = 0; in_hand_ || !queue_.empty();) {
      const Entry entry = take_least();
      if (entry.key() > ceiling.value) break;
      proved = std::max(proved, Cost{entry.key()});
      if (labels_[entry.id()].is_dominated || !goes_on(labels_[entry.id()])) continue;
      if (++count > cutoff.most_labels || !allowance.spend(1 + labels_.take_work()) ||
          (count % labels_between_checks == 1 && !allowance.may_hold(labels_.bytes() + bounds.bytes())))
        return {labels_.best_schedule(traffic, trip), false, proved};
      for_each_successor(
          graph_, traffic, trip, bounds, ceiling, labels_[entry.id()], entry.id(),
          [](VertexId /*any*/) { return Cost::infinite(); }, add);
    }
    std::optional<Schedule> best = labels_.best_schedule(traffic, trip);
    const Cost least = best ? best->cost : cutoff.ceiling;
    return {std::move(best), true, least};
  }

  // Along a best path the key hardly changes, so the least of the newest labels is often the next. It stays
  // in hand.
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

  const TimedGraph& graph_;
  Labels labels_;
  ScratchMap<VertexId, std::uint64_t> slots_taken_;  // a bit for each slot; those far apart share one
  Heap<Entry> queue_;
  std::optional<Entry> in_hand_;
};

}  // namespace pathmill::timed
