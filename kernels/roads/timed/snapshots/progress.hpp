// Returns lower bounds on travel times that follow the traffic through a trip, from weights that stand still.
//
// A snapshot gives each arc a length: about its travel time at one moment. At any other time, a traveller
// covers at most some amount of that length in a unit of time: 1 where traffic is the same or worse, and more
// where it is lighter. The sum of that rate is the progress. No arc is longer than the progress during a
// crossing of it, so a trip cannot end before the progress has grown by its shortest length.
//
// Least times over a whole trip lose all that the traffic changes meanwhile. A snapshot from the middle of
// the trip loses far less, and the best of eight less again.
#pragma once

#include <array>
#include <vector>

#include "kernels/roads/hierarchy/lanes.hpp"
#include "kernels/roads/timed/traffic.hpp"

namespace pathmill::timed {

using PerLane = std::array<double, lane_count>;

// What the arcs of one time profile have in common.
struct ProfileLevels {
  PerLane factor;
  double least_factor;
  double most_factor;
};

// Eight snapshots. Its times are positions: on the network's clock, but counted from the table's start.
class Progress {
 public:
  // The rates suit nearly all of `common`. Any other profile gets the shorter lengths that they allow. Some
  // profile of the graph must change, and the graph must outlive the calls of `levels_of`.
  Progress(const TimedGraph& graph, std::span<const ProfileId> common,
           const std::array<Instant, lane_count>& moments);

  // How many steps of time the tables of this graph have, and how long each is.
  static std::size_t step_count(const TimedGraph& graph);
  static Duration step_length(const TimedGraph& graph);

  ProfileLevels levels_of(const Network& network, ProfileId profile) const;
  // `levels` are those of the arc's time profile, and null if it has none.
  PerLane lengths_of(const TimedArc& arc, const ProfileLevels* levels) const;

  std::span<const PerLane> discounts() const { return discounts_; }

  // Added to a time of this traffic, it gives the position.
  double offset_of(const Traffic& traffic) const { return period_ > 0 ? 0 : -traffic.to_local(begin_).value; }

  [[gnu::always_inline]] PerLane at(double position) const {
    const double periods = whole_periods(position);
    const std::size_t index = step_at(position -= periods * period_);
    const TimeStep& step = steps_[index];
    const double within = position - static_cast<double>(index) * width_;
    PerLane progress;
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      progress[lane] = step.before[lane] + step.rate[lane] * within + periods * whole_[lane];
    return progress;
  }
  const PerLane& rate_at(double position) const {
    return steps_[step_at(position - whole_periods(position) * period_)].rate;
  }

  // About how long it takes at least to cover `lengths` after a position, or before it if `sense` is -1.
  Duration least_time(double position, double sense, const PerLane& lengths) const;

 private:
  struct alignas(64) TimeStep {
    PerLane before;
    PerLane rate;
  };

  double whole_periods(double position) const {
    return period_ == 0 || (position >= 0 && position < period_) ? 0 : std::floor(position / period_);
  }
  // The first and the last step of profiles that do not repeat go on for ever.
  std::size_t step_at(double position) const {
    return static_cast<std::size_t>(
        static_cast<int>(std::clamp(position * steps_per_unit_, 0.0, last_step_)));
  }
  std::size_t step_after(std::size_t step, std::size_t count) const;
  template <class Visit>
  void for_each_least_factor(std::span<const ProfilePoint> points, const Visit& visit) const;
  void find_needed_rates(const Network& network, std::span<const ProfileId> common,
                         const std::array<Instant, lane_count>& moments);
  void find_discounts();

  double period_;  // 0 if the profiles do not repeat
  Instant begin_;
  double width_;
  double steps_per_unit_;
  double last_step_;
  std::vector<PerLane> needed_;  // the rate for an arc that is entered in each step
  std::vector<TimeStep> steps_;
  PerLane whole_{};
  // The rate may fall while an arc is crossed. Entry k is for the crossings of up to 2^k steps.
  std::vector<PerLane> discounts_;
};

}  // namespace pathmill::timed
