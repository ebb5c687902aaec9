// Returns the cheapest route within a budget, or one within 1 + epsilon of it, with a proved lower bound.
//
// It runs label searches under a rising ceiling on the cost, which starts just above the Lagrangian bound. A
// search that finds nothing proves its ceiling a lower bound, and the first route found is the best. Labels
// multiply with the gap between bound and ceiling, so a query whose searches grow large first finds its own
// best multiplier by cutting planes. Those steps also give good routes, which often settle a query that
// allows an epsilon.
//
// Source: Handler and Zang, "A dual algorithm for the constrained shortest path problem".
#pragma once

#include <optional>

#include "kernels/roads/budget/budget_question.hpp"
#include "kernels/roads/budget/label_setting.hpp"

namespace pathmill {

class BudgetSearch {
 public:
  explicit BudgetSearch(QueryGraph& graph) : graph_(graph), lagrangian_(graph_), labels_(graph_) {}

  BudgetFinding solve(const BudgetQuestion& question, Allowance& allowance);

  // The cheapest route within a finite budget, for one who would like to spare the search for the fastest.
  // Nothing says only that the question is not an easy one.
  std::optional<Route> solve_if_easy(Ends ends, Duration budget, Allowance& allowance);

 private:
  void choose_lane();
  bool has_many_labels() const;
  void find_best_multiplier(Allowance& allowance);
  void raise_ceiling_until_decided(Allowance& allowance);
  bool search_below(Cost ceiling, Allowance& allowance);
  void raise_bound(Multiplier multiplier, double least_weight);
  Cost sufficient_bound() const;
  bool is_close_enough() const { return question_.epsilon > 0 && lower_bound_ >= sufficient_bound(); }

  QueryGraph& graph_;
  LagrangianSearch lagrangian_;
  LabelSetting labels_;
  BudgetQuestion question_{};
  Guide guide_;
  Cost lower_bound_;
  Cost guide_bound_;
  Totals best_;
  std::vector<Subpath> best_subpaths_;  // empty while the fastest route is the best
};

}  // namespace pathmill
