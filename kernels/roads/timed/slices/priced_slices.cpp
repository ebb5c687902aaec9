#include "kernels/roads/timed/slices/priced_slices.hpp"

namespace pathmill::timed {
namespace {

constexpr double guessed_price_share = 0.2;  // of the ceiling, for the whole window
constexpr double price_step = 1.5;
constexpr std::size_t most_price_steps = 6;

}  // namespace

Cost PricedSlices::bound_of(const FineSlices& slices) const {
  return slices.cost_left(slices.at(windows_.trip().source), windows_.traffic().start());
}

// They have stopped growing, and so need no room to double.
std::size_t PricedSlices::bytes() const {
  std::size_t sum = 0;
  for (const FineSlices* slices : best_first_) sum += slices->bytes() / 2;
  return sum;
}

bool PricedSlices::try_price(double price, Cost ceiling, Allowance& allowance) {
  FineSlices* const slices =
      best_first_.size() < price_count ? &slices_[best_first_.size()] : best_first_.back();
  std::erase(best_first_, slices);
  if (!slices->build({price}, ceiling, allowance) || !allowance.may_hold(bytes() + slices->bytes()))
    return false;
  const auto is_worse = [&](const FineSlices* other) { return bound_of(*other) < bound_of(*slices); };
  best_first_.insert(std::find_if(best_first_.begin(), best_first_.end(), is_worse), slices);
  return best_first_.front() == slices;
}

bool PricedSlices::build(Cost ceiling, Allowance& allowance) {
  best_first_.clear();
  double guess =
      guessed_price_share * ceiling.value / (windows_.horizon() - windows_.traffic().start()).value;
  if (!(guess < 1e20)) guess = 0;
  if (!try_price(guess, ceiling, allowance)) return false;
  const bool must_fall = try_price(guess / price_step, ceiling, allowance);
  double price = must_fall ? guess / price_step : guess;
  for (std::size_t step = 1; step <= most_price_steps && !allowance.is_halted(); ++step) {
    // A deadline that hardly binds is best without a price.
    price = !must_fall ? price * price_step : step < most_price_steps ? price / price_step : 0;
    if (!try_price(price, ceiling, allowance)) break;
  }
  return !allowance.is_halted();
}

}  // namespace pathmill::timed
