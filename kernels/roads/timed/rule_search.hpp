// Returns the best schedule of a trip with rules, given the best one without them.
//
// That relaxed schedule often keeps the rules, or does so with other waits on the same route, and then
// nothing is searched. Else it gives the bound from which the interval search widens its deadline, its range
// of starts or its ceiling on the cost.
#pragma once

#include "kernels/roads/timed/core/fastest_routes.hpp"
#include "kernels/roads/timed/window_search.hpp"

namespace pathmill::timed {

class RuleSearch {
 public:
  RuleSearch(const TimedGraph& graph, FastestRoutes& fastest, WindowSearch& window)
      : graph_(graph), fastest_(fastest), window_(window) {}

  // The relaxed schedule is in time. An outcome that is proved without a schedule means that there is none by
  // the trip's deadline. For these two, `fastest` must have been started on the traffic and the source.
  Outcome earliest(const Traffic& traffic, const Trip& trip, const Schedule& relaxed, Allowance& allowance);
  // If the start is free, any schedule that is in time may stand for the relaxed one.
  Outcome cheapest(const Traffic& traffic, const Trip& trip, const Schedule& relaxed, Allowance& allowance);

  // The traffic starts at the deadline. These two start `fastest` anew.
  Outcome latest(const Traffic& traffic, const Trip& trip, const Schedule& relaxed, Allowance& allowance);
  // The earliest arrival for one who starts so long before the deadline that an earlier start cannot help.
  Outcome earliest_from_long_ago(const Traffic& traffic, const Trip& trip, Allowance& allowance);

 private:
  Cost cost_of(const Schedule& schedule, const Traffic& traffic, const Trip& trip) const;
  Instant long_before(const Traffic& traffic) const;

  const TimedGraph& graph_;
  FastestRoutes& fastest_;
  WindowSearch& window_;
  std::optional<Traffic> earlier_;  // on which `fastest_` may still be started
};

}  // namespace pathmill::timed
