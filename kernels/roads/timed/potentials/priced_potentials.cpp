#include "kernels/roads/timed/potentials/priced_potentials.hpp"

namespace pathmill::timed {
namespace {

constexpr double guessed_price_share = 0.2;  // of the ceiling, for the whole window
constexpr double price_step = 1.5;
constexpr std::size_t most_price_steps = 6;

}  // namespace

Cost PricedPotentials::bound_of(const SlicePotentials& slices) const {
  return slices.cost_left(slices.at(space_.trip().source), space_.traffic().start());
}

// They have stopped growing, and so need no room to double.
std::size_t PricedPotentials::bytes() const {
  std::size_t sum = 0;
  for (const SlicePotentials* slices : best_first_) sum += slices->bytes() / 2;
  return sum;
}

bool PricedPotentials::try_price(double price, Cost ceiling, Allowance& allowance) {
  SlicePotentials* const slices =
      best_first_.size() < price_count ? &slices_[best_first_.size()] : best_first_.back();
  std::erase(best_first_, slices);
  if (!slices->build({price}, ceiling, allowance) || !allowance.may_hold(bytes() + slices->bytes()))
    return false;
  const auto is_worse = [&](const SlicePotentials* other) { return bound_of(*other) < bound_of(*slices); };
  best_first_.insert(std::find_if(best_first_.begin(), best_first_.end(), is_worse), slices);
  return best_first_.front() == slices;
}

bool PricedPotentials::guess(Cost ceiling, Allowance& allowance) {
  best_first_.clear();
  const double price =
      guessed_price_share * ceiling.value / (space_.horizon() - space_.traffic().start()).value;
  guessed_price_ = price < 1e20 ? price : 0;
  return try_price(guessed_price_, ceiling, allowance);
}

bool PricedPotentials::refine(Cost ceiling, Allowance& allowance) {
  const bool must_fall = try_price(guessed_price_ / price_step, ceiling, allowance);
  double price = must_fall ? guessed_price_ / price_step : guessed_price_;
  for (std::size_t step = 1; step <= most_price_steps && !allowance.is_halted(); ++step) {
    // A deadline that hardly binds is best without a price.
    price = !must_fall ? price * price_step : step < most_price_steps ? price / price_step : 0;
    if (!try_price(price, ceiling, allowance)) break;
  }
  return !allowance.is_halted();
}

}  // namespace pathmill::timed
