#include "kernels/roads/equilibrium/best_routes.hpp"

#include <cmath>
#include <stdexcept>

namespace pathmill {

void BestRoutes::start(const PresentCosts& costs, const LeastCosts& least, std::size_t lane,
                       VertexId origin) {
  costs_ = &costs;
  least_ = &least;
  lane_ = lane;
  origin_ = origin;
  marks_[origin].stamp = origin_stamp_ = ++last_stamp_;
}

void BestRoutes::join(VertexId destination) {
  // The hierarchy adds the same costs up in another order.
  constexpr double rounding = 1e-13;
  const std::uint64_t seen = ++last_stamp_;
  walk_.assign(1, destination);
  while (marks_[walk_.back()].stamp != joined()) {
    const VertexId vertex = walk_.back();
    Mark& mark = marks_[vertex];
    mark.stamp = seen;
    double best = HUGE_VAL;
    for (const ArcId arc : in_.arcs(vertex)) {
      const double cost = least_->to(in_.head[arc], lane_) + costs_->of(arc);
      if (cost >= best || marks_[in_.head[arc]].stamp == seen) continue;
      best = cost;
      mark.arc = arc;
      mark.parent = in_.head[arc];
    }
    if (best <= least_->to(vertex, lane_) * (1 + rounding)) {
      walk_.push_back(mark.parent);
    } else {
      walk_.pop_back();
      if (walk_.empty()) throw std::logic_error("an equilibrium lost a route; please report this");
    }
  }
  for (const VertexId vertex : walk_) marks_[vertex].stamp = joined();
}

}  // namespace pathmill
