// Returns sharper potentials for the searches that ask for a time alone.
//
// Least times over all hours miss the whole of a rush hour. So the core is customised again for the times at
// which many searches start. Each lane then has the least travel times of one stretch of time, and bounds the
// trips that lie within it. Where traffic eases, a stretch should end early: the lanes start together, and a
// search takes the shortest that is likely to hold its trip. Where it builds up, a stretch should start late:
// the lanes end together, and a search moves on to the next as its time passes.
//
// Source: the multi-metric potentials of Werner and Zeitz, "Combining Predicted and Live Traffic with
// Time-Dependent A* Potentials".
#pragma once

#include <array>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "kernels/roads/timed/core/core_potentials.hpp"

namespace pathmill::timed {

// When a search starts: at the departure, or backward from the deadline.
struct SearchStart {
  VertexId source;
  VertexId target;
  Instant time;
  bool is_backward;
};

// For the searches in one direction that start in one slot of time.
struct HourMetric {
  bool is_backward;
  Instant from;  // within the period, if there is one
  Instant to;
  // On the search's clock, each lane holds from `skip` after the slot's start until `reach` after its end.
  // The first fall to 0 in steps of `stagger`, and the second rise.
  Duration stagger;
  std::array<Duration, lane_count> skip;
  std::array<Duration, lane_count> reach;
  CoreMetric metric;
};

// Where in the period a time lies, or else the time itself.
Instant time_of_period(const Network& network, Instant time);

// Returns the metric of this name from a store, or else makes it.
using KeepMetric =
    std::function<LaneMetric(const std::string& name, const std::function<LaneMetric()>& make)>;

// Those that the starts repay, of which each stands for `rows_each` searches.
std::vector<HourMetric> choose_hour_metrics(const TimedGraph& graph, const TimedCore& core,
                                            const CoreMetric& all_hours, std::span<const SearchStart> starts,
                                            double rows_each, InstructionSet instructions,
                                            const KeepMetric& keep);

}  // namespace pathmill::timed
