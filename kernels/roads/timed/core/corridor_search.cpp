#include "kernels/roads/timed/core/corridor_search.hpp"

#include <algorithm>
#include <new>
#include <utility>

namespace pathmill::timed {

// Infinite if the target cannot be reached in time.
inline Cost CorridorSearch::key_of(VertexId vertex, Cost cost, Instant arrive) const {
  const Corridor& corridor = *corridor_;
  const Duration spare = corridor.horizon() - arrive;
  if (spare < corridor.time_left(vertex)) return Cost::infinite();
  Cost left = corridor.bound().least_cost(corridor.lanes_left(vertex), spare);
  if (slices_ != nullptr) left = std::max(left, slices_->cost_left_at(corridor.in_graph(vertex), arrive));
  return cost + corridor.trip().paid_until(corridor.traffic(), arrive) + left;
}

// Along a best path the key hardly changes, so the least of the newest tasks is often the next. It stays in
// hand.
inline void CorridorSearch::enqueue(Cost key, Instant arrive, Task task) {
  if (tasks_.size() == index_of(no_id<TaskId>)) throw std::bad_alloc();
  Queued<TaskId> entry(key.value, (arrive - corridor_->traffic().start()).value,
                       id_at<TaskId>(tasks_.size()));
  tasks_.push_back(task);
  if (!in_hand_) {
    in_hand_ = entry;
    return;
  }
  if (entry < *in_hand_) std::swap(entry, *in_hand_);
  queue_.push(entry);
}

inline Queued<CorridorSearch::TaskId> CorridorSearch::take_least() {
  const std::optional<Queued<TaskId>> held = std::exchange(in_hand_, std::nullopt);
  if (held && (queue_.empty() || *held < queue_.top())) return *held;
  if (held) queue_.push(*held);
  return queue_.pop();
}

inline void CorridorSearch::offer_arcs(LabelId id) {
  const Label label = labels_[id];
  for (const ArcId arc_id : corridor_->arcs_from(label.vertex)) {
    const Corridor::Arc& arc = corridor_->arc(arc_id);
    if (arc.head() == label.previous || !corridor_->contains(arc.head())) continue;
    const Cost cost = label.cost + Cost{arc.way.least_cost};
    const Instant arrive = label.arrive + corridor_->paths().least_time_from(arc.way, label.arrive);
    const Cost key = key_of(arc.head(), cost, arrive);
    if (key <= ceiling_ && key.is_finite()) enqueue(key, arrive, {id, arc_id});
  }
}

inline void CorridorSearch::drive(Task task) {
  const Label label = labels_[task.label];
  const Corridor::Arc& arc = corridor_->arc(task.arc);
  const VertexId head = arc.head();
  const Trip& trip = corridor_->trip();
  const Instant latest =
      head == Corridor::target ? trip.deadline : corridor_->horizon() - corridor_->time_left(head);
  const auto arrive = [&](const Crossing& crossing) {
    const Cost cost = label.cost + crossing.cost;
    const Cost key = key_of(head, cost, crossing.arrive);
    if (crossing.arrive > latest || key > ceiling_) return;
    const LabelId added =
        labels_.add({cost, crossing.arrive, crossing.leave, head, task.arc, task.label, label.vertex});
    if (added == no_id<LabelId>) return;
    if (head != Corridor::target) return enqueue(key, crossing.arrive, {added, no_id<ArcId>});
    ceiling_ = std::min(ceiling_, with_ties(cost + trip.paid_until(corridor_->traffic(), crossing.arrive)));
  };
  PathTraffic& paths = corridor_->paths();
  if (arc.way.path.is_arc()) {
    corridor_->traffic().for_each_crossing(graph_.arc(arc.way.path.arc()), label.arrive, latest, arrive);
  } else if (arc.way.path.is_fixed() ||
             !labels_.has_better(head, label.cost + Cost{arc.way.least_cost},
                                 label.arrive + paths.least_time_from(arc.way, label.arrive))) {
    arrive(paths.first_crossing(arc.way.path, label.arrive));
  }
}

std::optional<Schedule> CorridorSearch::best_schedule() {
  Trip own = corridor_->trip();
  own.target = Corridor::target;
  const std::optional<Schedule> found = labels_.best_schedule(corridor_->traffic(), own);
  if (!found) return std::nullopt;
  std::vector<Leg> legs;
  for (const Leg& leg : found->legs) {
    for (const ArcId arc : corridor_->paths().arcs_of(corridor_->arc(leg.arc).way.path))
      legs.push_back({arc, leg.leave});
  }
  loops_.cut(corridor_->trip().source, legs);
  return schedule_with_waits(std::move(legs), graph_, corridor_->traffic(), corridor_->trip());
}

[[gnu::flatten]] Outcome CorridorSearch::solve(Corridor& corridor, const FineSlices* slices, Cutoff cutoff,
                                               Allowance& allowance) {
  if (!corridor.contains(Corridor::source)) return {std::nullopt, true, cutoff.ceiling};
  corridor_ = &corridor;
  slices_ = slices;
  ceiling_ = with_ties(cutoff.ceiling);
  tasks_.clear();
  queue_.clear();
  in_hand_.reset();
  const Instant start = corridor.traffic().start();
  enqueue(Cost{}, start, {labels_.start(Corridor::source, start), no_id<ArcId>});
  const std::size_t other_bytes = corridor.bytes() + (slices != nullptr ? slices->bytes() : 0);
  Cost proved;
  std::size_t counted_tasks = 0;
  for (std::uint64_t count = 0; in_hand_ || !queue_.empty();) {
    const Queued<TaskId> entry = take_least();
    if (entry.key() > ceiling_.value) break;
    proved = std::max(proved, Cost{entry.key()});
    const Task task = tasks_[entry.id()];
    if (labels_[task.label].is_dominated) continue;
    const bool is_label = task.arc == no_id<ArcId>;
    const std::size_t bytes = labels_.bytes() + 2 * tasks_.size() * (sizeof(Task) + sizeof(entry));
    const std::size_t new_tasks = tasks_.size() - std::exchange(counted_tasks, tasks_.size());
    count += is_label ? 1 : 0;
    if (count > cutoff.most_labels || !allowance.spend(new_tasks + labels_.take_work()) ||
        !allowance.may_hold(bytes + other_bytes))
      return {best_schedule(), false, proved};
    is_label ? offer_arcs(task.label) : drive(task);
  }
  std::optional<Schedule> best = best_schedule();
  const Cost least = best ? best->cost : cutoff.ceiling;
  return {std::move(best), true, least};
}

}  // namespace pathmill::timed
