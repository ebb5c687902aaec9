// Returns the cheapest schedule of a trip below a ceiling on the cost, once a good ceiling is known.
//
// It settles every label in order of arrival. In this order a label is dominated unless it is the cheapest so
// far at its vertex, and the search moves along the route as a wave. So a label costs a fraction of what it
// does in A*, which jumps about and keeps whole fronts. In return the sweep cannot stop at the optimum, and
// proves no bound until it ends.
//
// Source: Desrochers and Soumis, "A Generalized Permanent Labelling Algorithm for the Shortest Path Problem
// with Time Windows".
#pragma once

#include "kernels/base/heap.hpp"
#include "kernels/model/allowance.hpp"
#include "kernels/roads/timed/successors.hpp"

namespace pathmill::timed {

class SweepSearch {
 public:
  explicit SweepSearch(const TimedGraph& graph)
      : graph_(graph), cheapest_(graph.vertex_count(), {Cost::infinite(), no_id<LabelId>}) {}

  // If the outcome is proved and has no schedule, there is none up to the ceiling.
  template <class Bounds>
  [[gnu::flatten]] Outcome solve(const Traffic& traffic, const Trip& trip, Bounds& bounds, Cutoff cutoff,
                                 Allowance& allowance) {
    start(trip.source, traffic.start());
    Cost ceiling = with_ties(cutoff.ceiling);
    std::uint64_t offered = 0;
    for (std::uint64_t count = 0; !queue_.empty();) {
      const LabelId id = queue_.pop().id();
      if (!queue_.empty()) __builtin_prefetch(&labels_[queue_.top().id()]);
      if (!settle(id)) continue;
      if (labels_[id].vertex == trip.target) {
        arrivals_.push_back(id);
        ceiling =
            std::min(ceiling, with_ties(labels_[id].cost + trip.paid_until(traffic, labels_[id].arrive)));
        continue;
      }
      if (++count > cutoff.most_labels || !allowance.spend(1 + std::exchange(offered, 0)) ||
          (count % labels_between_checks == 1 && !allowance.may_hold(bytes() + bounds.bytes())))
        return {best_schedule_of(labels_, arrivals_, traffic, trip), false, Cost{}};
      for_each_successor(
          graph_, traffic, trip, bounds, ceiling, labels_[id], id,
          [&](VertexId vertex) { return cheapest_[vertex].cost; },
          [&](const Label& next, Cost /*key*/) {
            ++offered;
            enqueue(next);
          });
    }
    std::optional<Schedule> best = best_schedule_of(labels_, arrivals_, traffic, trip);
    const Cost least = best ? best->cost : cutoff.ceiling;
    return {std::move(best), true, least};
  }

 private:
  struct Cheapest {
    Cost cost;
    LabelId label;
    bool operator==(const Cheapest& other) const { return label == other.label; }
  };

  void start(VertexId source, Instant now);
  void enqueue(const Label& label);
  bool settle(LabelId id);  // false if the label is dominated
  std::size_t bytes() const { return 2 * (labels_.size() * sizeof(Label) + queue_.size() * sizeof(Entry)); }

  using Entry = Queued<LabelId>;

  const TimedGraph& graph_;
  IdBuffer<LabelId, Label> labels_;
  ScratchMap<VertexId, Cheapest> cheapest_;
  Heap<Entry> queue_;
  std::vector<LabelId> arrivals_;  // at the target, by falling cost
};

}  // namespace pathmill::timed
