// Builds the answers to road queries on base weights.
#pragma once

#include <optional>

#include "jobs/roads/routes/route_structures.hpp"
#include "kernels/base/scratch_map.hpp"
#include "kernels/model/answer.hpp"
#include "kernels/roads/budget/budget_question.hpp"

namespace pathmill {

// Turns what the kernels find, in ticks and rows, into answers in the user's units.
class RouteAnswers {
 public:
  RouteAnswers(const Network& network, const EdgeWeights& weights, bool wants_paths);

  // The longest time, in ticks, that the query allows.
  Duration budget_of(const Query& query, Totals fastest) const;

  Answer optimal(const Query& query, Kernel kernel, Route route);
  // From a sweep, which finds no path. The totals are infinite if there is no route.
  void add_summary(const Query& query, Totals totals, std::uint32_t hops, std::vector<Answer>& answers) const;
  Answer approximate(const Query& query, Kernel kernel, Route route, Cost lower_bound);
  Answer undecided(const Query& query, Kernel kernel, Route best, Cost lower_bound, Halt halt);
  Answer undecided(const Query& query, Kernel kernel, Cost lower_bound,
                   Halt halt) const;  // with no route yet
  // Thins out the front that `answers` holds from `first` on.
  void drop_rounding_twins(std::vector<Answer>& answers, std::size_t first) const;
  // The fastest route takes longer than budget_of().
  Answer too_late(const Query& query, Kernel kernel, Totals fastest) const;
  static Answer over_limit(const Query& query, Kernel kernel);
  // A kernel was forced that needs a hierarchy, and the network has none.
  static Answer without_hierarchy(const Query& query);
  // A search for any route found none: there is none, unless it was halted.
  static Answer without_route(const Query& query, Kernel kernel, Halt halt);

 private:
  Duration deadline_of(const Query& query, Totals fastest) const;
  Answer with_route(const Query& query, Kernel kernel, Route route, bool may_have_cycles);
  void remove_cycles(VertexId source, std::vector<RowId>& rows);
  VertexId other_end(RowId row, VertexId vertex) const;
  Cost in_units(Cost lower_bound, Cost at_most) const;

  const Network& network_;
  const EdgeTable& edges_;
  const EdgeWeights& weights_;
  bool wants_paths_;
  std::optional<ScratchMap<VertexId, std::uint32_t>> last_visit_;
};

}  // namespace pathmill
