// Groups time windows so that the least weights of a group lie close to those of each of its windows.
#pragma once

#include <vector>

#include "kernels/roads/timed/potentials/hours.hpp"
#include "kernels/roads/timed/timed_graph.hpp"

namespace pathmill::timed {

// Some typical routes, which tell how much each profile matters.
struct RouteSurvey {
  std::vector<TimedArc> arcs;
  std::vector<std::size_t> first_arc{0};  // of each route, and then their end
  Cost cost;                              // of all routes
  Duration time;

  std::size_t route_count() const { return first_arc.size() - 1; }
  std::span<const TimedArc> route(std::size_t index) const {
    return {arcs.data() + first_arc[index], arcs.data() + first_arc[index + 1]};
  }
};

struct GroupingLimits {
  std::size_t most_groups;
  // What a group must add to the bounds of its windows, as a share of a route's weight, summed over them.
  double least_gain;
};

// The hours of each group, from the sharpest. Windows that gain too little are left to the bounds for all
// hours.
std::vector<Hours> group_hours(const Network& network, const RouteSurvey& survey,
                               std::vector<Interval> windows, GroupingLimits limits);

}  // namespace pathmill::timed
