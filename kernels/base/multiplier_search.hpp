// Finds the multipliers that give the best Lagrangian bound on the cost of a route within limits.
//
// A multiplier is a price on a limited resource. The least weight of any route under those prices, less the
// price of the limits, is a lower bound on the cost. This search proposes the multipliers that would be best
// if the routes seen so far were all there are (see master_problem.hpp). The caller finds a route of least
// weight for them, which either confirms them or cuts them off.
//
//   for (MultiplierSearch prices(limits, tolerance); prices.propose();)
//   prices.take(least(prices.proposal()));
//
// Source: Handler and Zang, "A Dual Algorithm for the Constrained Shortest Path Problem"; Mehlhorn and
// Ziegelmann, "Resource Constrained Shortest Paths".
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "kernels/base/resources.hpp"

namespace pathmill {

class MultiplierSearch {
 public:
  // `limits` is infinite for each resource that has none, and its entry for the cost does not count. The
  // search ends once the bound cannot rise by more than the share `tolerance`.
  MultiplierSearch(Resources limits, double tolerance);

  // At least one route must be known before the first proposal.
  void add_route(Resources totals) { routes_.push_back(std::move(totals)); }
  // Makes a guess the first proposal. In the next few, no multiplier more than doubles: while too few routes
  // are known, the master problem asks for vast ones, for which the caller's bounds are weak.
  void start_from(Resources guess);

  // Returns false once the best multipliers are found. If no mix of routes keeps the limits, the bound rises
  // far above every cost before that.
  bool propose();
  const Resources& proposal() const { return proposal_; }  // 1 for the cost

  // Takes the totals of a route of least weight under the proposal. Returns the lower bound that this
  // proves, with a margin for rounding.
  double take(const Resources& totals);

  const Resources& best() const { return best_; }  // of the proposals so far
  double best_bound() const { return best_bound_; }

 private:
  Resources limits_;
  double tolerance_;
  std::vector<Resources> routes_;
  Resources proposal_;
  Resources highest_;  // of each multiplier, among the guess and the short steps after it
  Resources best_;
  double best_bound_;
  double penalty_ = 8;  // for passing a limit, in the master problem
  std::size_t round_ = 0;
  std::size_t short_steps_ = 0;  // that are still to come
};

}  // namespace pathmill
