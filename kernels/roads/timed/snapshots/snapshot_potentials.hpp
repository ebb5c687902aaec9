// Returns the keys that steer a search for the earliest arrival or the latest departure to its other end.
//
// In each snapshot, the progress so far plus the length that is left never falls along a route. The key is
// the largest of the eight, once they are brought to one scale at the time when the trip will about end.
#pragma once

#include "kernels/roads/hierarchy/lane_distances.hpp"
#include "kernels/roads/timed/snapshots/progress.hpp"

namespace pathmill::timed {

// The hierarchy with the lengths of eight snapshots. It is right for any trip, and sharp for some.
struct Snapshots {
  Instant from;  // those whose search starts from this time on, within the period if there is one
  Progress progress;
  LaneScale scale;
  LaneMetric metric;
};

LaneMetric customise_for(const TimedGraph& graph, const Hierarchy& hierarchy, const Progress& progress,
                         LaneScale scale, InstructionSet instructions, LaneWorkspace& workspace,
                         ArrayStore* store = nullptr);

// Where in the period a time lies, or else the time itself.
Instant time_of_period(const Network& network, Instant time);

class SnapshotPotentials {
 public:
  // Borrows `snapshots`, which is not empty and rises by `from`.
  SnapshotPotentials(const Network& network, const Hierarchy& hierarchy, std::span<const Snapshots> snapshots,
                     InstructionSet instructions, LaneDistances::Direction direction);

  // For a search from `root` at the traffic's start. Its times are on the clock of the direction.
  void aim(const Traffic& traffic, VertexId root, VertexId goal);

  [[gnu::always_inline]] double key(VertexId vertex, Instant now) {
    return key_of(distances_.at(vertex), now);
  }
  // No route that reaches the goal by then has a greater key anywhere.
  double limit(Instant arrive) const {
    return key_of(Lanes{}, arrive) + rounding_ + key_rounding * std::abs(arrive.value);
  }

 private:
  static constexpr double key_rounding = 1e-9;

  [[gnu::always_inline]] double key_of(const Lanes& left, Instant now) const {
    const PerLane progress = chosen_->progress.at(sense_ * now.value + offset_);
    PerLane keys;
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      keys[lane] = static_cast<std::int32_t>(left[lane]) * per_length_[lane] +
                   (progress[lane] - at_end_[lane]) * per_progress_[lane];
    }
    return end_.value + std::max(std::max(std::max(keys[0], keys[1]), std::max(keys[2], keys[3])),
                                 std::max(std::max(keys[4], keys[5]), std::max(keys[6], keys[7])));
  }

  const Network& network_;
  std::span<const Snapshots> snapshots_;
  double sense_;  // -1 on a clock that runs backward
  LaneDistances distances_;
  const Snapshots* chosen_;
  double offset_ = 0;
  Instant end_;
  double rounding_ = 0;
  PerLane at_end_{};
  PerLane per_length_{};
  PerLane per_progress_{};
};

}  // namespace pathmill::timed
