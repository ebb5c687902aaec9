// Encloses travel times between two piecewise linear functions whose points lie on one regular grid.
//
// The exact travel time of a long path has a breakpoint for every breakpoint of every edge on it. Its
// enclosure has a fixed size, so that two paths are compared, or joined, by one short loop.
//
// Source: the approximated shortcuts of Batz, Geisberger, Sanders and Vetter, "Minimum Time-Dependent Travel
// Times with Contraction Hierarchies".
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/roads/timed/model/timed_graph.hpp"

namespace pathmill::timed {

// A function on the grid has a value at both ends of every step. It repeats if the profiles do, and is else
// constant before and after the grid.
struct TimeGrid {
  Instant begin;  // on the network's clock
  Duration step{1};
  std::uint32_t step_count = 1;
  std::uint32_t is_periodic = 0;

  std::size_t point_count() const { return step_count + 1; }
};

// The grid with the fewest steps that encloses the graph's time profiles closely.
TimeGrid grid_for(const TimedGraph& graph);

// Sets two functions, both at least 0, between which a time profile lies at all times.
void enclose(const TimeGrid& grid, const Network& network, ProfileId profile, std::span<float> lower,
             std::span<float> upper);

enum class Side : std::uint8_t { lower, upper };

// Bounds the travel time of two paths in a row. Both must be FIFO.
class BoundJoiner {
 public:
  explicit BoundJoiner(const TimeGrid& grid) : grid_(grid) {}

  // `time` bounds the first path, which never takes more than `longest`, and then bounds both.
  template <Side side>
  void append(float* time, Duration longest, const float* second);

 private:
  TimeGrid grid_;
  std::vector<float> rises_;
  std::vector<float> steepest_;
};

}  // namespace pathmill::timed
