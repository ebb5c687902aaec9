#include "kernels/roads/timed/slices/slice_search.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <new>
#include <utility>

namespace pathmill::timed {
namespace {

constexpr double buckets_per_arc = 16;  // of the usual cost
constexpr std::size_t labels_at_once = 32;
constexpr double rounding_of_keys = 1e-12;

float float_above(Cost cost) {
  if (cost.value > 1e30) return std::numeric_limits<float>::infinity();
  const auto nearest = static_cast<float>(cost.value);
  return std::bit_cast<float>(std::bit_cast<std::uint32_t>(nearest) + (nearest < cost.value ? 1U : 0U));
}

}  // namespace

SliceSearch::SliceSearch(const TimedGraph& graph, const TripWindows& windows, const CoarseSlices& slices)
    : graph_(graph), windows_(windows), slices_(slices), slot_(graph.vertex_count(), no_id<Slot>) {}

std::size_t SliceSearch::bytes() const {
  return slices_.bytes() + 2 * (fronts_.size() * sizeof(Front) +
                                labels_.size() * (sizeof(Label) + sizeof(LabelId)) + queue_.bytes());
}

inline SliceSearch::Front& SliceSearch::front_of(VertexId vertex) {
  if (slot_[vertex] != no_id<Slot>) [[likely]]
    return fronts_[slot_[vertex]];
  slot_.set(vertex, id_at<Slot>(fronts_.size()));
  Front& front = fronts_.emplace_back();
  slices_.costs_left(vertex, front.left);
  front.time_left = windows_.time_left(vertex);
  front.latest = vertex == windows_.trip().target ? windows_.trip().deadline : windows_.latest(vertex);
  front.taken = 0;
  front.least_before.fill(std::numeric_limits<float>::infinity());
  return front;
}

inline bool SliceSearch::is_dominated(const Front& front, std::size_t slice, const Label& label) {
  if (front.least_before[slice] <= label.cost.value) return true;
  const Earliest& earliest = front.earliest[slice];
  if ((front.taken >> slice & 1) == 0 || label.arrive < earliest.arrive) return false;
  if (label.arrive > earliest.arrive && label.cost >= earliest.cost) return true;
  // A tie, or a label that its bucket has kept behind a dearer one.
  for (LabelId id = front.newest[slice]; id != no_id<LabelId>; id = older_[id]) {
    if (labels_[id].cost > label.cost || labels_[id].arrive > label.arrive) continue;
    if (labels_[id].cost == label.cost) prefer_leaving_first(labels_, id, label);
    return true;
  }
  return false;
}

// Returns from when on a cheaper label covers all departures.
inline Instant SliceSearch::settle(Front& front, std::size_t slice, LabelId id) {
  const Label& label = labels_[id];
  Instant covered = Instant::never();
  if (const std::uint32_t later = front.taken >> slice; later != 0) {
    const Earliest& next = front.earliest[slice + static_cast<std::size_t>(std::countr_zero(later))];
    if (next.cost < label.cost) covered = next.arrive;
  }
  const bool is_first = (front.taken >> slice & 1) == 0;
  older_[id] = is_first ? no_id<LabelId> : front.newest[slice];
  front.newest[slice] = id;
  front.taken |= 1U << slice;
  if (is_first || label.arrive <= front.earliest[slice].arrive)
    front.earliest[slice] = {label.cost, label.arrive};
  using Floats = float __attribute__((vector_size(16), may_alias));
  const Floats cost = Floats{} + float_above(label.cost);
  auto* const least = reinterpret_cast<Floats*>(front.least_before.data());
#pragma GCC unroll 4
  for (int quarter = 0; quarter < 4; ++quarter) {
    const Floats slices = Floats{0, 1, 2, 3} + static_cast<float>(4 * quarter);
    least[quarter] = ((slices > static_cast<float>(static_cast<int>(slice))) & (cost < least[quarter]))
                         ? cost
                         : least[quarter];
  }
  return covered;
}

inline void SliceSearch::offer(Front& front, const Label& label) {
  const std::size_t slice = slices_.slice_of(label.arrive + front.time_left);
  const Cost key = label.cost + windows_.trip().paid_until(windows_.traffic(), label.arrive) +
                   slices_.unit() * front.left.steps[slice];
  if (key > ceiling_ || is_dominated(front, slice, label)) return;
  const auto id = id_at<LabelId>(labels_.size());
  if (id == no_id<LabelId>) throw std::bad_alloc();
  labels_.push_back(label);
  older_.emplace_back();
  if (label.vertex != windows_.trip().target)
    return queue_.push(static_cast<std::size_t>(static_cast<int>(key.value * buckets_per_cost_)),
                       {id, label.vertex, static_cast<std::uint32_t>(slice)});
  settle(front, slice, id);
  arrivals_.push_back(id);
  ceiling_ = std::min(ceiling_, with_ties(key));
}

inline void SliceSearch::list_arcs(LabelId id, std::size_t slice) {
  const Label& label = labels_[id];
  Front& own = fronts_[slot_[label.vertex]];
  if (is_dominated(own, slice, label)) return;
  const Instant covered = settle(own, slice, id);
  const Traffic& traffic = windows_.traffic();
  for (const ArcId arc_id : graph_.arcs_from(label.vertex)) {
    const TimedArc& arc = graph_.arc(arc_id);
    if (arc.head == label.previous) continue;
    Front& there = front_of(arc.head);
    // The head is reached in this slice or a later one, so most tolls are too dear before their travel time
    // is known.
    const Cost most = std::min(Cost{there.least_before[slice]},
                               ceiling_ * (1 + rounding_of_keys) - slices_.unit() * there.left.steps[slice]) *
                          (1 + rounding_of_keys) -
                      label.cost;
    if (!(arc.cost <= most)) continue;
    traffic.prefetch_tolls(arc, label.arrive);
    traffic.prefetch_factors(arc, label.arrive);
    __builtin_prefetch(&there.earliest[slice]);
    onward_.push_back({id, arc_id, slot_[arc.head], {most, covered}});
  }
}

inline void SliceSearch::cross(const Onward& onward) {
  const Label& label = labels_[onward.label];
  const Cost cost = label.cost;
  const VertexId tail = label.vertex;
  const TimedArc& arc = graph_.arc(onward.arc);
  Front& there = fronts_[onward.head];
  const auto arrive = [&](const Crossing& crossing) {
    offer(there,
          {cost + crossing.cost, crossing.arrive, crossing.leave, arc.head, onward.arc, onward.label, tail});
  };
  windows_.traffic().for_each_crossing(arc, label.arrive, there.latest, arrive, onward.wanted);
}

[[gnu::flatten]] Outcome SliceSearch::solve(Cutoff cutoff, Allowance& allowance) {
  const Traffic& traffic = windows_.traffic();
  const Trip& trip = windows_.trip();
  slot_.clear();
  fronts_.clear();
  labels_.clear();
  older_.clear();
  arrivals_.clear();
  ceiling_ = with_ties(cutoff.ceiling);
  queue_.clear();
  buckets_per_cost_ =
      std::min(buckets_per_arc / graph_.usual().cost.value, bucket_count / std::max(ceiling_.value, 1e-300));
  offer(front_of(trip.source),
        {Cost{}, traffic.start(), traffic.start(), trip.source, no_id<ArcId>, no_id<LabelId>});
  std::size_t counted_labels = 0;
  std::uint64_t count = 0;
  for (std::span<const Waiting> wave = queue_.take_wave(); !wave.empty(); wave = queue_.take_wave()) {
    const Cost least_key{static_cast<double>(queue_.current_bucket()) / buckets_per_cost_ *
                         (1 - rounding_of_keys)};
    if (least_key > ceiling_) break;
    const auto may_go_on = [&] {
      return allowance.spend(1 + labels_.size() - std::exchange(counted_labels, labels_.size())) &&
             allowance.may_hold(bytes());
    };
    count += wave.size();
    // A wave goes in parts, whose profiles are all fetched before any is read.
    for (; !wave.empty(); wave = wave.subspan(std::min(wave.size(), labels_at_once))) {
      if (count > cutoff.most_labels || !may_go_on())
        return {best_schedule_of(labels_, arrivals_, traffic, trip), false, least_key};
      const std::span<const Waiting> part = wave.first(std::min(wave.size(), labels_at_once));
      for (const Waiting& one : part) {
        __builtin_prefetch(&labels_[one.label]);
        __builtin_prefetch(&labels_[one.label].previous);
        const Front& front = fronts_[slot_[one.vertex]];
        __builtin_prefetch(&front);
        __builtin_prefetch(&front.least_before);
        __builtin_prefetch(&front.earliest[one.slice]);
        __builtin_prefetch(&front.newest);
        graph_.prefetch_arcs_from(one.vertex);
      }
      onward_.clear();
      for (const Waiting& one : part) list_arcs(one.label, one.slice);
      for (const Onward& onward : onward_) cross(onward);
    }
  }
  std::optional<Schedule> best = best_schedule_of(labels_, arrivals_, traffic, trip);
  const Cost least = best ? best->cost : cutoff.ceiling;
  return {std::move(best), true, least};
}

}  // namespace pathmill::timed
