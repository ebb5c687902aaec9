#include "kernels/budget/budget_search.hpp"

#include <algorithm>

namespace pathmill {
namespace {

constexpr double first_gap_share = 1.0 / 32;  // of the way from the bound to the best known cost
constexpr double gap_growth = 1.6;
constexpr double labels_per_arc = 0.5;  // more than this, and a better slope is worth finding
constexpr int max_slope_steps = 32;
constexpr int max_slope_halvings = 3;

}  // namespace

void BudgetSearch::raise_bound(Slope slope, double least_blend) {
  const double time_price = slope.value * question_.budget.value;
  const Cost bound{least_blend - time_price -
                   (slope.value > 0 ? rounding_margin * (least_blend + time_price) : 0)};
  lower_bound_ = std::max(lower_bound_, bound);
  if (bound <= guide_bound_) return;
  guide_bound_ = bound;
  guide_.slope = slope;
}

void BudgetSearch::choose_lane() {
  const Slopes& slopes = corridor_.slopes();
  guide_ = {};
  guide_bound_ = {-1};
  for (std::size_t lane = 0; lane < slopes.count; ++lane) {
    const Cost before = guide_bound_;
    raise_bound(slopes.of_lane[lane], corridor_.to_go(RouteCorridor::source)[lane]);
    if (guide_bound_ > before) guide_.lane = lane;
  }
}

Cost BudgetSearch::sufficient_bound() const {
  return std::min(best_.cost, best_.cost * ((1 + rounding_margin) / (1 + question_.epsilon)));
}

// The best slope lies between that of a route that is too slow and that of one that is fast enough, where
// their blends are equal. Until both are known, the steps from the best lane stay short.
void BudgetSearch::find_best_slope(Allowance& allowance) {
  std::optional<Totals> slow;
  Totals quick = question_.fastest;
  Slope slope = guide_.slope;
  for (int step = 0; step < max_slope_steps && !is_close_enough(); ++step) {
    const std::optional<Totals> found = blend_search_.find(slope, allowance);
    if (!found) return;
    raise_bound(slope, slope.blend(*found));
    const bool is_quick = found->time <= question_.budget;
    if (is_quick && *found < best_) {
      best_ = *found;
      blend_search_.stack_pieces(best_pieces_);
    }
    if (is_quick && slope.value == 0) break;
    if (slow &&
        slope.blend(*found) >= std::max(slope.blend(*slow), slope.blend(quick)) * (1 - rounding_margin))
      break;
    (is_quick ? quick : slow.emplace()) = *found;
    if (!slow) {
      slope = {step < max_slope_halvings ? slope.value / 2 : 0};
      continue;
    }
    const double even = std::max(0.0, (quick.cost - slow->cost).value / (slow->time - quick.time).value);
    slope = {quick == question_.fastest && slope.value > 0 ? std::min(even, 2 * slope.value) : even};
  }
  if (is_close_enough()) return;
  if (slope.value != guide_.slope.value && !blend_search_.find(guide_.slope, allowance)) return;
  guide_.survey = &blend_search_;
}

// Returns whether it found the best route.
bool BudgetSearch::search_below(Cost ceiling, Allowance& allowance) {
  const Totals limits{ceiling, question_.budget};
  if (guide_.survey != nullptr && !blend_search_.survey(guide_.slope.blend(limits), allowance)) return false;
  labels_.start(limits, guide_);
  const std::optional<Totals> found = labels_.next(allowance);
  if (!found) {
    lower_bound_ = std::max(lower_bound_, std::min(ceiling, labels_.least_cost_to_come()));
    return false;
  }
  best_ = *found;
  labels_.stack_pieces(best_pieces_);
  lower_bound_ = best_.cost;
  return true;
}

void BudgetSearch::raise_ceiling_until_decided(Allowance& allowance) {
  bool has_best_slope = question_.epsilon > 0;
  if (has_best_slope) find_best_slope(allowance);
  Cost gap = (best_.cost - guide_bound_) * first_gap_share;
  while (!is_close_enough() && !allowance.is_halted()) {
    const Cost ceiling = gap > Cost{} ? std::min(guide_bound_ + gap, sufficient_bound()) : sufficient_bound();
    gap = gap * gap_growth;
    if (ceiling < lower_bound_ && ceiling < sufficient_bound()) continue;
    if (search_below(ceiling, allowance) || ceiling >= sufficient_bound()) return;
    if (!has_best_slope && static_cast<double>(labels_.label_count()) >
                               labels_per_arc * static_cast<double>(corridor_.arc_count())) {
      has_best_slope = true;
      find_best_slope(allowance);
      gap = (best_.cost - guide_bound_) * first_gap_share;
    }
  }
}

BudgetFinding BudgetSearch::solve(const BudgetQuestion& question, Allowance& allowance) {
  question_ = question;
  lower_bound_ = {};
  best_ = question.fastest;
  best_pieces_.clear();
  if (corridor_.reset(question.ends, question.budget, allowance)) {
    choose_lane();
    raise_ceiling_until_decided(allowance);
    labels_.release_if_large();
  }
  BudgetFinding finding{std::nullopt, std::min(lower_bound_, best_.cost),
                        !allowance.is_halted() || is_close_enough()};
  if (!best_pieces_.empty()) finding.route = corridor_.route_of(best_, best_pieces_);
  return finding;
}

}  // namespace pathmill
