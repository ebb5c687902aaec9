// Returns the cheapest route within any number of limits, or one within 1 + epsilon of it, with a proved
// lower bound. Ties go to less time.
//
// The least route in each resource is a first guess. Cutting planes then find the
// best multipliers, and so a Lagrangian bound. Label searches close the gap, under a ceiling on the cost that
// rises from that bound, and only on the arcs that the multipliers allow below the ceiling. A search that
// finds nothing proves its ceiling a lower bound, and the first route found is the best. Where limits pull
// against each other, a search without the cost first settles whether any route keeps them.
//
// Source: Beasley and Christofides, "An algorithm for the resource constrained shortest path problem";
// Mehlhorn and Ziegelmann, "Resource Constrained Shortest Paths".
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kernels/roads/budget/budget_question.hpp"
#include "kernels/roads/limits/reduced_search.hpp"

namespace pathmill {

class LimitSearch {
 public:
  // On the network itself, and on a core. Both borrow their arguments.
  LimitSearch(const Topology& topology, const EdgeWeights& weights, std::span<const TickColumn> columns);
  LimitSearch(const EliminationTree& hierarchy, const ResourceCore& core, const EdgeWeights& weights,
              std::size_t column_count, InstructionSet instructions);
  LimitSearch(const LimitSearch&) = delete;
  LimitSearch& operator=(const LimitSearch&) = delete;

  // Returns the totals of the fastest route. Nothing if there is no route, or if the allowance ran out.
  std::optional<Totals> start(Ends ends, Allowance& allowance);

  // `limits` is infinite for the cost, and for each resource that has none. A further call for the same ends
  // may only tighten them. A finding that is decided and has no route proves that there is none.
  BudgetFinding solve(const Resources& limits, double epsilon, Allowance& allowance);

 private:
  void add_route(std::vector<Subpath> route);
  bool keeps_limits(const Resources& totals) const;
  void consider(std::size_t route);
  void add_first_routes(Allowance& allowance);
  void find_multipliers(Allowance& allowance);
  Resources find_tightest_weighting(std::size_t objective, Allowance& allowance);
  std::optional<Subgraph> look_for_any_route(Resources& tightest, Allowance& allowance);
  void raise_ceiling_until_decided(Allowance& allowance);
  void raise_bound(double bound);
  bool search(const Resources& multipliers, Allowance& allowance);
  double sufficient_bound() const;
  bool is_decided() const;

  ResourceGraph graph_;
  TickScale cost_scale_;
  std::unique_ptr<ResourcePotentials> potentials_;
  ReducedSearch reduced_;
  SearchEnds ends_{};
  bool has_first_routes_ = false;
  double least_cost_ = 0;
  std::vector<std::vector<Subpath>> routes_;  // all that were found for these ends
  std::vector<Resources> totals_;             // of each of them
  Resources limits_;
  double epsilon_ = 0;
  Resources multipliers_;
  double lagrangian_bound_ = 0;  // what they give
  double lower_bound_ = 0;       // infinite once it is proved that there is no route
  std::optional<std::size_t> best_;
  bool is_best_proved_ = false;
};

}  // namespace pathmill
