// What a network with split junctions takes over from the plain one.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "kernels/roads/turns/split_junctions.hpp"

namespace pathmill {

// Undoes the rounding of a sum or a product of short decimals, which would cost the kernels their exact
// ticks.
inline double as_short_decimal(double value) {
  constexpr double ticks = 1e9;
  const double rounded = std::rint(value * ticks) / ticks;
  return std::abs(rounded - value) <= 1e-11 * std::abs(value) ? rounded : value;
}

// Each row's share of its road's value, and 0 for a turn.
std::vector<double> derived_column(const SplitNetwork& split, std::span<const double> of_roads);

// The same for all numeric edge columns.
void derive_columns(SplitNetwork& split);

// What only the timed kernels read: the profiles and the vertex columns.
void derive_profiles(SplitNetwork& split);

}  // namespace pathmill
