// Answers `reach` at a time of day: a row for every other vertex that can be reached within the budget after
// `depart`, or from which the target is reached by `arrive_by`, nearest first.
//
// One search that may wait anywhere finds the vertices that may be in reach. Each of those is then asked
// about as `fastest` or `latest`, which share a search too, and keep the row's rules.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "jobs/roads/timed/view_solver.hpp"

namespace pathmill {

// Why the row cannot be answered on this network. Empty if it can.
std::string fault_of_timed_reach(const Query& query, const Network& network);

class TimedReach {
 public:
  TimedReach(const DrivableNetwork& roads, ViewSolver& solver) : roads_(roads), solver_(solver) {}

  // Ends with a row for the open end if nothing is in reach, or if the search was halted.
  void solve(const Query& query, Kernel kernel, const Limits& limits, std::vector<Answer>& answers);

 private:
  template <class Direction>
  void search(std::optional<timed::TimedDijkstra<Direction>>& spare, const Query& query, Kernel kernel,
              const Limits& limits, std::vector<Answer>& answers);

  const DrivableNetwork& roads_;
  ViewSolver& solver_;
  std::optional<timed::EarliestArrivals> forward_;
  std::optional<timed::LatestDepartures> backward_;
};

}  // namespace pathmill
