#include "kernels/model/summed_column.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill {

SummedColumn::SummedColumn(std::span<const double> values) : ticks(values.begin(), values.end()) {
  double factor = 1;
  for (int digits = 0; digits <= 9; ++digits, factor *= 10) {
    const auto is_whole = [factor](double value) {
      return !std::isfinite(value) ||
             (std::abs(value * factor) < 0x1p44 && std::rint(value * factor) / factor == value);
    };
    if (!std::all_of(ticks.begin(), ticks.end(), is_whole)) continue;
    for (double& value : ticks) value = std::rint(value * factor);
    ticks_per_unit = factor;
    return;
  }
}

// Carries the rounding errors along, for a column that could not be made whole.
double SummedColumn::total(const Answer& route) const {
  double sum = 0;
  double error = 0;
  for (std::size_t step = 0; step < route.steps.size(); ++step) {
    const double value = ticks[route.steps[step].row] * route.share_of_step(step);
    const double next = sum + value;
    error += std::abs(sum) >= std::abs(value) ? (sum - next) + value : (value - next) + sum;
    sum = next;
  }
  return (std::isfinite(sum) ? sum + error : sum) / ticks_per_unit;
}

}  // namespace pathmill
