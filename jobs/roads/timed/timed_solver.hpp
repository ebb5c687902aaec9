// Answers groups of timed queries on one view, and on the views of its guests.
#pragma once

#include <memory>
#include <tuple>

#include "jobs/roads/timed/timed_view.hpp"

namespace pathmill {

// Queries that have this in common share searches: one end, and the time there.
inline std::tuple<bool, VertexId, double> anchor_of(const Query& query) {
  const bool is_backward = query.runs_backward();
  return {is_backward, is_backward ? query.target : query.source,
          query.fields.number(is_backward ? Field::arrive_by : Field::depart)};
}

// The queries of a group share a kernel and a view. Borrows `view`, for which `prepared` was made.
std::unique_ptr<Solver> make_timed_solver(const RoadView& view, std::shared_ptr<const TimedView> prepared,
                                          const SolveOptions& options);

}  // namespace pathmill
