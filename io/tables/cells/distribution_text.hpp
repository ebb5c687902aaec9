// Reads a duration that differs from person to person: gamma:MEAN,SD, lognormal:MEAN,SD or exponential:MEAN.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "io/tables/cells/value.hpp"

namespace pathmill {

struct DistributionText {
  // In the order of Period::Shape, which the kernels take.
  enum class Shape : std::uint8_t { gamma = 1, lognormal, exponential };

  Shape shape;
  // Each is a finite number or duration of at least 0. An exponential's deviation is its mean.
  Value mean;
  Value deviation;
};

inline constexpr std::string_view distribution_forms = "gamma:MEAN,SD, lognormal:MEAN,SD or exponential:MEAN";

// Nothing for any other text.
std::optional<DistributionText> parse_distribution(std::string_view text);

}  // namespace pathmill
