#include "kernels/base/multiplier_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "kernels/base/master_problem.hpp"

namespace pathmill {
namespace {

constexpr double penalty_growth = 16;
constexpr double greatest_penalty = 1e12;
constexpr std::size_t rounds_per_resource = 16;
constexpr double rounding_share = 1e-11;

}  // namespace

MultiplierSearch::MultiplierSearch(Resources limits, double tolerance)
    : limits_(std::move(limits)),
      tolerance_(tolerance),
      best_bound_(-std::numeric_limits<double>::infinity()) {
  limits_[cost_resource] = 0;
}

void MultiplierSearch::start_from(Resources guess) {
  for (std::size_t resource = time_resource; resource < limits_.size(); ++resource) {
    if (std::isinf(limits_[resource])) guess[resource] = 0;
  }
  proposal_ = highest_ = std::move(guess);
  short_steps_ = 4;
}

bool MultiplierSearch::propose() {
  if (round_++ == 0 && !proposal_.empty()) return true;
  for (; round_ <= rounds_per_resource * limits_.size(); penalty_ *= penalty_growth) {
    MasterSolution master = solve_master_problem(routes_, limits_, penalty_);
    const double price = weigh_limits(master.multipliers, limits_);
    double hoped = std::numeric_limits<double>::infinity();
    for (const Resources& totals : routes_) hoped = std::min(hoped, weigh(master.multipliers, totals.data()));
    if (best_.empty() ||
        hoped - price > best_bound_ + tolerance_ * std::abs(best_bound_) + rounding_share * price) {
      for (std::size_t resource = time_resource; short_steps_ > 0 && resource < limits_.size(); ++resource) {
        if (highest_[resource] == 0) continue;
        master.multipliers[resource] = std::min(master.multipliers[resource], 2 * highest_[resource]);
        highest_[resource] = std::max(highest_[resource], master.multipliers[resource]);
      }
      short_steps_ -= short_steps_ > 0 ? 1 : 0;
      proposal_ = std::move(master.multipliers);
      return true;
    }
    if (master.keeps_limits || penalty_ > greatest_penalty) break;
  }
  return false;
}

double MultiplierSearch::take(const Resources& totals) {
  routes_.push_back(totals);
  const double price = weigh_limits(proposal_, limits_);
  const double least = weigh(proposal_, totals.data());
  if (least - price >= best_bound_) {
    best_bound_ = least - price;
    best_ = proposal_;
  }
  return least - price - (price > 0 ? rounding_share * (least + price) : 0);
}

}  // namespace pathmill
