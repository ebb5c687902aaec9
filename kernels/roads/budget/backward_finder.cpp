#include "kernels/roads/budget/backward_finder.hpp"

#include "kernels/roads/hierarchy/lagrangian.hpp"

namespace pathmill {

std::optional<Totals> BackwardFinder::find(Ends ends, Allowance& allowance) {
  target_ = ends.target;
  start_on_roads(time_left_, topology_, weights_, Objective::time, ends.target);
  const Totals* const totals = weights_.totals.data();
  const bool is_complete = search_backward(time_left_, topology_, ends.source, allowance,
                                           [totals](double time, RowId row, VertexId /*tail*/) {
                                             return time + totals[index_of(row)].time.value;
                                           });
  has_reached_source_ = is_complete && time_left_.is_settled(ends.source);
  if (!is_complete) {
    if (!two_way_) two_way_.emplace(topology_, weights_, Objective::time);
    return two_way_->find(ends, allowance);
  }
  if (!has_reached_source_) return std::nullopt;

  // The fastest routes lose no time against the bounds. The cheapest of them wins.
  const double least_time = time_left_.distance(ends.source) * (1 + rounding_margin);
  forward_.reset(topology_.out, Objective::time);
  forward_.add_source(ends.source);
  while (!forward_.is_settled(target_)) {
    if (!forward_.may_continue(allowance)) return std::nullopt;
    forward_.settle_next(
        [&](VertexId head, Length length) { return length.first + time_left_.bound(head) <= least_time; });
  }
  return forward_.length(target_).totals(Objective::time);
}

Route BackwardFinder::route() {
  return has_reached_source_ ? forward_.route_to(target_) : two_way_.value().route();
}

}  // namespace pathmill
