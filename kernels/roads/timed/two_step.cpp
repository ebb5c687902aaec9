#include "kernels/roads/timed/two_step.hpp"

#include <algorithm>

namespace pathmill::timed {

TwoStep::TwoStep(const TimedGraph& graph)
    : graph_(graph), windows_(graph), labels_(graph.vertex_count()), processed_(graph.vertex_count(), 0) {}

[[gnu::flatten]] Outcome TwoStep::solve(const Traffic& traffic, const Trip& trip, Allowance& allowance) {
  if (!windows_.build(traffic, trip, TripWindows::Extent::deadline, allowance)) return {};
  processed_.clear();
  queue_.clear();
  labels_.start(trip.source, traffic.start());
  enqueue(trip.source);
  Cost least = Cost::infinite();
  while (!queue_.empty() && queue_.top().cost <= with_ties(least)) {
    if (!allowance.spend(1 + labels_.take_work()) || !allowance.may_hold(labels_.bytes()))
      return {labels_.best_schedule(traffic, trip), false, std::min(least, queue_.top().cost)};
    const Entry entry = queue_.pop();
    const Labels::FrontEntry* next = next_entry(entry.vertex);
    if (next == nullptr || next->cost != entry.cost || next->arrive != entry.arrive) continue;
    const LabelId label = next->label;
    const Instant served_from = processed_[entry.vertex] == 0 ? Instant::never() : next[-1].arrive;
    processed_.set(entry.vertex, processed_[entry.vertex] + 1);
    enqueue(entry.vertex);
    if (entry.vertex == trip.target) {
      least = std::min(least, entry.cost);
    } else {
      carry_over_arcs(traffic, trip, label, served_from);
    }
  }
  return {labels_.best_schedule(traffic, trip), true, least};
}

const Labels::FrontEntry* TwoStep::next_entry(VertexId vertex) const {
  const std::span<const Labels::FrontEntry> front_of = labels_.front_of(vertex);
  return processed_[vertex] < front_of.size() ? &front_of[processed_[vertex]] : nullptr;
}

void TwoStep::enqueue(VertexId vertex) {
  if (const Labels::FrontEntry* next = next_entry(vertex)) queue_.push({next->cost, next->arrive, vertex});
}

void TwoStep::carry_over_arcs(const Traffic& traffic, const Trip& trip, LabelId id, Instant served_from) {
  const Label label = labels_[id];
  for (const ArcId arc : graph_.arcs_from(label.vertex)) {
    const VertexId head = graph_.arc(arc).head;
    if (head == label.previous) continue;
    // The head's processed values cost no more, so only an earlier arrival than theirs is news.
    const Instant latest = processed_[head] == 0 ? std::min(trip.deadline, windows_.latest(head))
                                                 : labels_.front_of(head)[processed_[head] - 1].arrive;
    if (label.arrive > latest) continue;
    traffic.for_each_crossing(graph_.arc(arc), label.arrive, latest,
                              [&](const Crossing& crossing) {
                                const LabelId added =
                                    labels_.add({label.cost + crossing.cost, crossing.arrive, crossing.leave,
                                                 head, arc, id, label.vertex});
                                if (added != no_id<LabelId> && next_entry(head)->label == added)
                                  enqueue(head);
                              },
                              {.leave_by = served_from});
  }
}

}  // namespace pathmill::timed
