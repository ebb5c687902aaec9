// Chooses the moments of the snapshots, by driving some typical routes at the times of a batch.
#pragma once

#include "kernels/roads/timed/potentials/hour_groups.hpp"
#include "kernels/roads/timed/snapshots/progress.hpp"

namespace pathmill::timed {

// When a search starts: at the departure, or backward from the deadline.
struct SearchStart {
  Instant time;
  bool is_backward;
};

struct PlannedSnapshots {
  Instant from;
  Progress progress;
};

// One entry for each customisation, by rising time. None if the least times of each trip's hours would do as
// well. The limits count the gain of all `starts` together.
std::vector<PlannedSnapshots> choose_snapshots(const TimedGraph& graph, const RouteSurvey& survey,
                                               std::vector<SearchStart> starts, GroupingLimits limits);

}  // namespace pathmill::timed
