// Returns what TimedDijkstra does, on a graph of chains and with the sums along its routes.
#pragma once

#include <type_traits>
#include <utility>

#include "kernels/roads/timed/matrix/chain_graph.hpp"
#include "kernels/roads/timed/timed_dijkstra.hpp"

namespace pathmill::timed {

template <class Direction>
class ChainSearch {
 public:
  // Each search ends once it has settled all `goals`.
  ChainSearch(const ChainGraph& graph, std::span<const JunctionId> goals, std::size_t sum_count)
      : graph_(graph),
        sum_count_(sum_count),
        is_goal_(graph.size(), 0),
        labels_(graph.size(), {Instant::never(), Cost::infinite()}),
        sums_(graph.size() * sum_count) {
    for (const JunctionId goal : goals) goal_count_ += std::exchange(is_goal_[goal], 1) == 0 ? 1U : 0U;
  }

  void run(const Traffic& traffic, JunctionId root) {
    labels_.clear();
    queue_.clear();
    stretches_.assign(graph_.time_profile_count, {});
    start_ = Direction::on_clock(traffic.start());
    labels_.set(root, {start_, Cost{}});
    std::fill_n(sums_.data() + index_of(root) * sum_count_, sum_count_, 0.0);
    queue_.push({start_.value, 0, root});
    std::size_t goals_left = goal_count_;
    // Ties with the last goal may still lower its cost.
    for (Instant end = Instant::never(); !queue_.empty() && queue_.top().key() <= end.value;) {
      const JunctionId tail = queue_.pop().id();
      Label here = labels_[tail];
      if (!here.is_open) continue;
      if (!here.was_settled && is_goal_[tail] != 0 && --goals_left == 0) end = here.arrive;
      labels_.set(tail, {here.arrive, here.cost, false, true});
      for (const ChainId chain : graph_.chains_from(tail)) relax(traffic, tail, here, chain);
    }
  }

  // Of a goal, for one of MatrixRows' layers.
  double value(JunctionId goal, std::size_t layer) const {
    if (layer == MatrixRows::cost_layer) return labels_[goal].cost.value;
    if (layer == MatrixRows::time_layer) return (labels_[goal].arrive - start_).value;
    return sums_[index_of(goal) * sum_count_ + layer - MatrixRows::first_sum_layer];
  }

 private:
  struct Label {
    Instant arrive;
    Cost cost;  // breaks ties
    bool is_open = true;
    bool was_settled = false;
    bool operator==(const Label& other) const { return arrive == other.arrive; }
  };

  // The part of a time profile that was read last. A search's times rise slowly, so it is mostly needed
  // again.
  struct Stretch {
    Instant begin = Instant::never();
    Instant end;
    double first = 0;
    double rise = 0;
  };

  [[gnu::always_inline]] Crossing cross(const Traffic& traffic, const TimedArc& arc, Instant now) {
    if (arc.tolls != no_id<ProfileId> || !arc.is_fifo) return Direction::cross(traffic, arc, now);
    if (arc.factors == no_id<ProfileId>) return {now, now + arc.time, arc.cost};
    if (!std::is_same_v<Direction, Forward>) return Direction::cross(traffic, arc, now);
    Stretch& stretch = stretches_[arc.factors];
    if (now < stretch.begin || now >= stretch.end) {
      const ProfileCursor cursor = traffic.factors_at(arc, now);
      stretch = {cursor.begin(), cursor.end(), cursor.first_value(),
                 cursor.last_value() - cursor.first_value()};
    }
    const double factor = stretch.rise == 0
                              ? stretch.first
                              : on_line(stretch.begin, stretch.end, stretch.first, stretch.rise, now);
    return {now, now + arc.time * factor, arc.cost};
  }

  void relax(const Traffic& traffic, JunctionId tail, Label label, ChainId id) {
    const ChainGraph::Chain& chain = graph_.chains[id];
    const Label& there = labels_[chain.head];
    if (label.arrive + chain.least_time > there.arrive) return;
    for (const TimedArc& arc : graph_.arcs_of(id)) {
      const Crossing crossing = cross(traffic, arc, label.arrive);
      if (crossing.arrive > there.arrive || crossing.arrive == Instant::never()) return;
      label.arrive = crossing.arrive;
      label.cost += crossing.cost;
    }
    if (label.arrive == there.arrive && !(label.cost < there.cost)) return;
    labels_.set(chain.head, {label.arrive, label.cost, true, there.was_settled});
    for (std::size_t sum = 0; sum < sum_count_; ++sum) {
      sums_[index_of(chain.head) * sum_count_ + sum] =
          sums_[index_of(tail) * sum_count_ + sum] + graph_.sums[index_of(id) * sum_count_ + sum];
    }
    queue_.push({label.arrive.value, label.cost.value, chain.head});
  }

  const ChainGraph& graph_;
  std::size_t sum_count_;
  std::size_t goal_count_ = 0;
  Instant start_;
  IdVector<JunctionId, std::uint8_t> is_goal_;
  ScratchMap<JunctionId, Label> labels_;
  IdVector<ProfileId, Stretch> stretches_;
  std::vector<double> sums_;
  Heap<Queued<JunctionId>> queue_;
};

}  // namespace pathmill::timed
