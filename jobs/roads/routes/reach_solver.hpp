// Returns a row for every other vertex within a time budget of one end, with its fastest route, nearest
// first.
#pragma once

#include "jobs/adapter.hpp"
#include "jobs/roads/routes/route_answers.hpp"
#include "jobs/roads/view/drivable_network.hpp"
#include "kernels/base/dijkstra.hpp"

namespace pathmill {

class ReachSolver {
 public:
  ReachSolver(const DrivableNetwork& roads, const RouteStructures& structures, RouteAnswers& writer)
      : roads_(roads),
        place_count_(roads.network().plain().vertex_count),
        structures_(structures),
        writer_(writer),
        search_(structures.topology, structures.weights) {}

  // Ends with a row for the open end if nothing is in reach, or if the search was halted.
  void solve(const Query& query, const Limits& limits, std::vector<Answer>& answers);

 private:
  void add_fringe(const Query& query, double budget, Answer& answer) const;

  const DrivableNetwork& roads_;
  std::size_t place_count_;  // later vertices only stand for turns
  const RouteStructures& structures_;
  RouteAnswers& writer_;
  Dijkstra search_;
};

}  // namespace pathmill
