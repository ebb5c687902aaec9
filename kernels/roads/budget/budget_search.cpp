#include "kernels/roads/budget/budget_search.hpp"

#include <algorithm>

#include "kernels/base/multiplier_search.hpp"

namespace pathmill {
namespace {

constexpr double first_gap_share = 1.0 / 32;  // of the gap from the bound to the best known cost
constexpr double gap_growth = 1.6;
constexpr double labels_per_arc = 0.5;        // more than this, and a better multiplier is worth finding
constexpr std::size_t most_easy_rounds = 14;  // by then the gap is many times the estimate

}  // namespace

void BudgetSearch::raise_bound(Multiplier multiplier, double least_weight) {
  const double time_price = multiplier.value * question_.budget.value;
  const Cost bound{least_weight - time_price -
                   (multiplier.value > 0 ? rounding_margin * (least_weight + time_price) : 0)};
  lower_bound_ = std::max(lower_bound_, bound);
  if (bound <= guide_bound_) return;
  guide_bound_ = bound;
  guide_.multiplier = multiplier;
}

void BudgetSearch::choose_lane() {
  const Multipliers& multipliers = graph_.multipliers();
  guide_ = {};
  guide_bound_ = {-1};
  for (std::size_t lane = 0; lane < multipliers.count; ++lane) {
    const Cost before = guide_bound_;
    raise_bound(multipliers.of_lane[lane], graph_.potential(local_source)[lane]);
    if (guide_bound_ > before) guide_.lane = lane;
  }
}

Cost BudgetSearch::sufficient_bound() const {
  return std::min(best_.cost, best_.cost * ((1 + rounding_margin) / (1 + question_.epsilon)));
}

// Leaves the Lagrangian search at the best multiplier, and makes it the guide.
void BudgetSearch::find_best_multiplier(Allowance& allowance) {
  MultiplierSearch prices({0, question_.budget.value}, 0);
  prices.add_route({question_.fastest.cost.value, question_.fastest.time.value});
  prices.start_from({1, guide_.multiplier.value});
  Multiplier multiplier{-1};
  while (!is_close_enough() && prices.propose()) {
    multiplier = {prices.proposal()[time_resource]};
    const std::optional<Totals> found = lagrangian_.find(multiplier, allowance);
    if (!found) return;
    prices.take({found->cost.value, found->time.value});
    raise_bound(multiplier, multiplier.weigh(*found));
    if (found->time <= question_.budget && *found < best_) {
      best_ = *found;
      lagrangian_.stack_subpaths(best_subpaths_);
    }
  }
  if (is_close_enough()) return;
  if (multiplier.value != guide_.multiplier.value && !lagrangian_.find(guide_.multiplier, allowance)) return;
  guide_.search = &lagrangian_;
}

// Returns whether it found the best route.
bool BudgetSearch::search_below(Cost ceiling, Allowance& allowance) {
  const Totals limits{ceiling, question_.budget};
  if (guide_.search != nullptr && !lagrangian_.expand_to(guide_.multiplier.weigh(limits), allowance))
    return false;
  labels_.start(limits, guide_);
  const std::optional<Totals> found = labels_.next(allowance);
  if (!found) {
    lower_bound_ = std::max(lower_bound_, std::min(ceiling, labels_.least_cost_to_come()));
    return false;
  }
  best_ = *found;
  labels_.stack_subpaths(best_subpaths_);
  lower_bound_ = best_.cost;
  return true;
}

bool BudgetSearch::has_many_labels() const {
  return static_cast<double>(labels_.label_count()) >
         labels_per_arc * static_cast<double>(graph_.arc_count());
}

void BudgetSearch::raise_ceiling_until_decided(Allowance& allowance) {
  bool has_best_multiplier = false;
  Cost gap = (best_.cost - guide_bound_) * first_gap_share;
  while (!is_close_enough() && !allowance.is_halted()) {
    const Cost ceiling = gap > Cost{} ? std::min(guide_bound_ + gap, sufficient_bound()) : sufficient_bound();
    gap = gap * gap_growth;
    if (ceiling < lower_bound_ && ceiling < sufficient_bound()) continue;
    if (search_below(ceiling, allowance) || ceiling >= sufficient_bound()) return;
    if (!has_best_multiplier && has_many_labels()) {
      has_best_multiplier = true;
      find_best_multiplier(allowance);
      gap = (best_.cost - guide_bound_) * first_gap_share;
    }
  }
}

BudgetFinding BudgetSearch::solve(const BudgetQuestion& question, Allowance& allowance) {
  question_ = question;
  lower_bound_ = {};
  best_ = question.fastest;
  best_subpaths_.clear();
  if (graph_.reset(question.ends, question.budget, allowance)) {
    choose_lane();
    raise_ceiling_until_decided(allowance);
    labels_.release_if_large();
  }
  BudgetFinding finding{std::nullopt, std::min(lower_bound_, best_.cost),
                        !allowance.is_halted() || is_close_enough()};
  if (!best_subpaths_.empty()) finding.route = graph_.route_of(best_, best_subpaths_);
  return finding;
}

// No known route limits the ceilings, so their scale comes from the lane that weighs time the most. Less its
// price for the least time, that is a lower bound on what the fastest route costs.
std::optional<Route> BudgetSearch::solve_if_easy(Ends ends, Duration budget, Allowance& allowance) {
  question_ = {ends, budget, {}, 0};
  lower_bound_ = {};
  if (!graph_.reset(ends, budget, allowance)) return std::nullopt;
  const Potentials least = graph_.potential(local_source);
  if (least[time_lane] > budget.value) return std::nullopt;
  choose_lane();
  const std::size_t lane = graph_.multipliers().count - 1;
  const Cost of_fastest{least[lane] - graph_.multipliers().of_lane[lane].value * least[time_lane]};
  Cost gap = (of_fastest - guide_bound_) * first_gap_share;
  if (!(gap > Cost{}) || !gap.is_finite()) return std::nullopt;
  bool is_found = false;
  for (std::size_t round = 0; round < most_easy_rounds; ++round, gap = gap * gap_growth) {
    if (guide_bound_ + gap < lower_bound_) continue;
    is_found = search_below(guide_bound_ + gap, allowance);
    if (is_found || allowance.is_halted() || has_many_labels()) break;
  }
  labels_.release_if_large();
  if (!is_found) return std::nullopt;
  return graph_.route_of(best_, best_subpaths_);
}

}  // namespace pathmill
