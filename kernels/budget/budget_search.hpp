// The cheapest route within a budget, by label searches under a rising ceiling on the cost.
//
// The ceiling starts just above the Lagrangian bound. A search that finds nothing proves it a lower bound,
// and the first route found is the best. Labels multiply with the gap between bound and ceiling, so a query
// whose searches grow large first finds its own best slope by cutting planes (Handler and Zang 1980), which
// closes most of the gap. Those steps also give good routes, which often settle a query that allows an
// epsilon.
#pragma once

#include "kernels/budget/budget_question.hpp"
#include "kernels/budget/label_setting.hpp"

namespace pathmill {

class BudgetSearch {
 public:
  explicit BudgetSearch(RouteCorridor& corridor)
      : corridor_(corridor), blend_search_(corridor_), labels_(corridor_) {}

  BudgetFinding solve(const BudgetQuestion& question, Allowance& allowance);

 private:
  void choose_lane();
  void find_best_slope(Allowance& allowance);
  void raise_ceiling_until_decided(Allowance& allowance);
  bool search_below(Cost ceiling, Allowance& allowance);
  void raise_bound(Slope slope, double least_blend);
  Cost sufficient_bound() const;
  bool is_close_enough() const { return question_.epsilon > 0 && lower_bound_ >= sufficient_bound(); }

  RouteCorridor& corridor_;
  BlendSearch blend_search_;
  LabelSetting labels_;
  BudgetQuestion question_{};
  Guide guide_;
  Cost lower_bound_;
  Cost guide_bound_;
  Totals best_;
  std::vector<Piece> best_pieces_;  // empty while the fastest route is the best
};

}  // namespace pathmill
