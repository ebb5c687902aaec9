#pragma once

#include <memory>
#include <tuple>

#include "jobs/roads/timed/timed_view.hpp"

namespace pathmill {

// Queries that have this in common share searches: one end, and the time there.
inline std::tuple<bool, VertexId, double> anchor_of(const Query& query) {
  const bool is_backward = query.kind == Kind::latest;
  return {is_backward, is_backward ? query.target : query.source,
          query.fields.number(is_backward ? Field::arrive_by : Field::depart)};
}

// Answers groups whose queries share a kernel and a view.
std::unique_ptr<Solver> make_timed_solver(const TimedViews& views, const SolveOptions& options);

}  // namespace pathmill
