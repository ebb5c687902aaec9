// Returns the best route that keeps off some closed edges, with a hierarchy that does not know of them.
//
// Mostly the hierarchy's own best route uses none of them, and is the answer. Otherwise A* finds the detour.
#pragma once

#include "kernels/base/route_finder.hpp"
#include "kernels/roads/budget/guided_graph.hpp"
#include "kernels/roads/budget/lagrangian_search.hpp"

namespace pathmill {

class GuidedFinder final : public RouteFinder {
 public:
  // Borrows its arguments. `unfiltered` has the same objective, and `local` is made of `guided`.
  GuidedFinder(RouteFinder& unfiltered, Objective objective, const GuidedGraph& guided, QueryGraph& local)
      : unfiltered_(unfiltered), objective_(objective), guided_(guided), local_(local), search_(local) {}

  std::optional<Totals> find(Ends ends, Allowance& allowance) override {
    if (!unfiltered_.find(ends, allowance)) return std::nullopt;
    route_ = unfiltered_.route();
    if (guided_.is_open(route_)) return route_.totals;
    if (guided_.is_cut_off(ends) || !local_.reset(ends, Duration::infinite(), allowance)) return std::nullopt;
    const std::optional<Totals> totals =
        objective_ == Objective::cost ? search_.find({}, allowance) : search_.find_fastest(allowance);
    if (!totals) return std::nullopt;
    search_.stack_subpaths(subpaths_);
    route_ = local_.route_of(*totals, subpaths_);
    return totals;
  }

  Route route() override { return route_; }

 private:
  RouteFinder& unfiltered_;
  Objective objective_;
  const GuidedGraph& guided_;
  QueryGraph& local_;
  LagrangianSearch search_;
  std::vector<Subpath> subpaths_;
  Route route_;
};

}  // namespace pathmill
