#include "kernels/roads/timed/core/core_potentials.hpp"

#include <algorithm>

namespace pathmill::timed {

CorePotentials::CorePotentials(const TimedCore& core, InstructionSet instructions, Direction direction)
    : core_(core),
      instructions_(instructions),
      direction_(direction),
      anchor_side_(direction == Direction::to_anchor ? core.in : core.out),
      vertex_side_(direction == Direction::to_anchor ? core.out : core.in),
      slot_(core.place.size(), no_id<Slot>) {}

[[gnu::always_inline]] inline CorePotentials::Slot CorePotentials::slot_of(CoreVertex vertex) {
  if (slot_[vertex] != no_id<Slot>) return slot_[vertex];
  slot_.set(vertex, id_at<Slot>(lengths_.size()));
  downward_.emplace_back().fill(Lanes::far);
  lengths_.emplace_back();
  is_known_.push_back(0);
  return slot_[vertex];
}

// Arcs lead up to lower numbers, so each vertex is final when it has the highest number left.
[[gnu::always_inline]] inline void CorePotentials::climb() {
  for (const VertexId vertex : anchors_) {
    const CoreVertex anchor = core_.place[vertex];
    const Slot first = slot_of(anchor);
    downward_[first].fill(0);
    if (!core_.contains(anchor)) lowest_first_.push(~static_cast<std::uint32_t>(anchor));
  }
  while (!lowest_first_.empty()) {
    const CoreVertex vertex{~lowest_first_.pop()};
    const Lanes here = downward_[slot_[vertex]];
    for (const CoreArc& arc : anchor_side_.of(vertex)) {
      if (slot_[arc.other] == no_id<Slot> && !core_.contains(arc.other)) {
        __builtin_prefetch(anchor_side_.of(arc.other).data());
        lowest_first_.push(~static_cast<std::uint32_t>(arc.other));
      }
      Lanes weight;
      metric_->weigh(arc, weight);
      const Slot upper = slot_of(arc.other);
      downward_[upper].shorten(here, weight);
    }
  }
}

void CorePotentials::climb_portable() { climb(); }
PATHMILL_AVX2 void CorePotentials::climb_avx2() { climb(); }

void CorePotentials::aim(const CoreMetric& metric, std::span<const VertexId> anchors) {
  if (&metric == metric_ && std::ranges::equal(anchors, anchors_)) return;
  metric_ = &metric;
  anchors_.assign(anchors.begin(), anchors.end());
  slot_.clear();
  downward_.clear();
  lengths_.clear();
  is_known_.clear();
  instructions_ == InstructionSet::avx2 ? climb_avx2() : climb_portable();
  if (core_.hierarchy.size() == 0) return;
  entries_.clear();
  for (const CoreVertex vertex : slot_.touched()) {
    if (core_.contains(vertex))
      entries_.push_back({downward_[slot_[vertex]], id_at<VertexId>(index_of(vertex))});
  }
  if (!distances_) distances_.emplace(core_.hierarchy, metric.shortcuts, instructions_, direction_);
  distances_->set_metric(metric.shortcuts);
  distances_->set_anchors(entries_);
}

// The recursion is no deeper than the levels of the contraction.
[[gnu::always_inline]] inline void CorePotentials::resolve(CoreVertex vertex) {
  const Slot slot = slot_of(vertex);
  Lanes least = downward_[slot];
  for (const CoreArc& arc : vertex_side_.of(vertex)) {
    Lanes weight;
    metric_->weigh(arc, weight);
    least.shorten(weight, at(arc.other));
  }
  lengths_[slot] = least;
  is_known_[slot] = 1;
}

void CorePotentials::resolve_portable(CoreVertex vertex) { resolve(vertex); }
PATHMILL_AVX2 void CorePotentials::resolve_avx2(CoreVertex vertex) { resolve(vertex); }

const Lanes& CorePotentials::below_core(CoreVertex vertex) {
  if (slot_[vertex] == no_id<Slot> || is_known_[slot_[vertex]] == 0)
    instructions_ == InstructionSet::avx2 ? resolve_avx2(vertex) : resolve_portable(vertex);
  return lengths_[slot_[vertex]];
}

}  // namespace pathmill::timed
