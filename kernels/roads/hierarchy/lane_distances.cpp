#include "kernels/roads/hierarchy/lane_distances.hpp"

#include <algorithm>

namespace pathmill {
namespace {

// A search reads more lanes than a cache holds, so it asks for them this many shortcuts early.
constexpr std::size_t lanes_ahead = 48;

}  // namespace

LaneDistances::LaneDistances(const Hierarchy& hierarchy, const LaneMetric& metric,
                             InstructionSet instructions, Direction direction)
    : hierarchy_(hierarchy),
      direction_(direction),
      instructions_(instructions),
      distance_(hierarchy.size()),
      known_in_(hierarchy.size(), 0) {
  set_metric(metric);
}

void LaneDistances::set_metric(const LaneMetric& metric) {
  const bool is_inward = direction_ == Direction::to_anchor;
  const LaneShortcuts* const anchor_shortcuts = is_inward ? &metric.down : &metric.up;
  if (anchor_shortcuts != anchor_shortcuts_) anchor_ = no_id<Rank>;
  anchor_shortcuts_ = anchor_shortcuts;
  vertex_shortcuts_ = is_inward ? &metric.up : &metric.down;
}

// The chain holds all the anchor's ancestors. They get the lengths of the paths that stay below them.
[[gnu::always_inline]] inline void LaneDistances::climb_from_anchor() {
  Lanes* const distance = distance_.data();
  const Rank* const upper = anchor_shortcuts_->upper.data();
  const Lanes* const length = anchor_shortcuts_->length.data();
  for (const Rank rank : chain_) {
    const Lanes here = distance_[rank];
    const std::size_t end = anchor_shortcuts_->first[next_id(rank)];
    for (std::size_t shortcut = anchor_shortcuts_->first[rank]; shortcut < end; ++shortcut) {
      __builtin_prefetch(length + std::min(shortcut + lanes_ahead, anchor_shortcuts_->length.size()));
      distance[index_of(upper[shortcut])].shorten(here, length[shortcut]);
    }
  }
}

[[gnu::always_inline]] inline void LaneDistances::descend() {
  const Lanes* const distance = distance_.data();
  const Rank* const upper = vertex_shortcuts_->upper.data();
  const Lanes* const length = vertex_shortcuts_->length.data();
  for (auto rank = chain_.rbegin(); rank != chain_.rend(); ++rank) {
    // Two minima, so that each sum need not wait for the one before. Like the ranks the shortcuts go
    // backward, which makes one stream in memory. The first may count twice.
    Lanes best = distance_[*rank];
    Lanes other = best;
    const std::size_t first = vertex_shortcuts_->first[*rank];
    for (std::size_t end = vertex_shortcuts_->first[next_id(*rank)]; end > first;) {
      const std::size_t last = end - 1;
      end = last - (last > first ? 1 : 0);
      __builtin_prefetch(length + (end > lanes_ahead ? end - lanes_ahead : 0));
      best.shorten(length[last], distance[index_of(upper[last])]);
      other.shorten(length[end], distance[index_of(upper[end])]);
    }
    best.shorten(other, Lanes{});
    distance_[*rank] = best;
    known_in_[*rank] = round_;
  }
}

void LaneDistances::run_portable(bool is_climb) {
  if (is_climb) climb_from_anchor();
  descend();
}

PATHMILL_AVX2 void LaneDistances::run_avx2(bool is_climb) {
  if (is_climb) climb_from_anchor();
  descend();
}

void LaneDistances::run(bool is_climb) {
  instructions_ == InstructionSet::avx2 ? run_avx2(is_climb) : run_portable(is_climb);
}

void LaneDistances::start_round(Rank lowest) {
  if (++round_ == 0) {
    std::fill(known_in_.begin(), known_in_.end(), 0);
    round_ = 1;
  }
  chain_.clear();
  for (Rank rank = lowest; rank != no_id<Rank>; rank = hierarchy_.parent[rank]) chain_.push_back(rank);
}

void LaneDistances::set_anchor(VertexId anchor) {
  if (hierarchy_.rank[anchor] == anchor_) return;
  anchor_ = hierarchy_.rank[anchor];
  start_round(anchor_);
  for (const Rank rank : chain_) distance_[rank].fill(rank == anchor_ ? 0 : Lanes::far);
  run(true);
}

void LaneDistances::set_anchor(Rank lowest, const IdBuffer<Depth, Lanes>& lengths) {
  anchor_ = no_id<Rank>;
  start_round(lowest);
  for (const Rank rank : chain_) distance_[rank] = lengths[hierarchy_.depth[rank]];
  run(true);
}

void LaneDistances::set_anchors(std::span<const Anchor> anchors) {
  anchor_ = no_id<Rank>;
  start_round(no_id<Rank>);
  // Each branch goes below the part of the tree that is there already, so children come before parents.
  for (const Anchor& anchor : anchors) {
    const auto branch = std::ssize(chain_);
    for (Rank rank = hierarchy_.rank[anchor.vertex]; rank != no_id<Rank> && known_in_[rank] != round_;
         rank = hierarchy_.parent[rank]) {
      chain_.push_back(rank);
      known_in_[rank] = round_;
      distance_[rank].fill(Lanes::far);
    }
    std::reverse(chain_.begin() + branch, chain_.end());
    distance_[hierarchy_.rank[anchor.vertex]].shorten(anchor.length, Lanes{});
  }
  std::reverse(chain_.begin(), chain_.end());
  run(true);
}

[[gnu::flatten]] void LaneDistances::resolve(Rank rank) {
  chain_.clear();
  for (; rank != no_id<Rank> && known_in_[rank] != round_; rank = hierarchy_.parent[rank]) {
    chain_.push_back(rank);
    const std::size_t first = vertex_shortcuts_->first[rank];
    __builtin_prefetch(vertex_shortcuts_->upper.data() + first);
    __builtin_prefetch(vertex_shortcuts_->length.data() + first);
    __builtin_prefetch(vertex_shortcuts_->length.data() +
                       std::min(first + 2, vertex_shortcuts_->length.size()));
    distance_[rank].fill(Lanes::far);
  }
  run(false);
}

}  // namespace pathmill
