// SIMD vectors of distances, with which one pass over the hierarchy serves several metrics.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace pathmill {

inline constexpr std::size_t lane_count = 8;

// Eight lengths that are added and compared at once: one AVX2 register, or two of the portable ones.
struct alignas(32) Lanes {
  using Vector = std::uint32_t __attribute__((vector_size(32)));
  Vector values;

  // Lengths stop at `far`, which is thus a lower bound on anything longer, and no sum of two wraps.
  static constexpr std::uint32_t far = 0x7fffffff;

  [[gnu::always_inline]] void fill(std::uint32_t length) { values = Vector{} + length; }
  [[gnu::always_inline]] void shorten(const Lanes& first, const Lanes& second) {
    const Vector sum = first.values + second.values;
    values = sum < values ? sum : values;
  }
  std::uint32_t operator[](std::size_t lane) const { return values[lane]; }
};

// Turns weights into the whole numbers of a lane and back, always rounding down.
struct LaneScale {
  double steps_per_unit = 1;  // a power of two, so that scaling is exact

  // As fine as leaves room for distances of some times `long_distance`. Longer ones only get weaker bounds.
  static LaneScale for_distance(double long_distance) {
    if (!(long_distance > 0) || !std::isfinite(long_distance)) return {};
    return {std::ldexp(1.0, std::clamp(28 - std::ilogb(long_distance), -1000, 1000))};
  }
  std::uint32_t steps(double weight) const {
    return weight * steps_per_unit < Lanes::far ? static_cast<std::uint32_t>(weight * steps_per_unit)
                                                : Lanes::far;
  }
  double weight(std::uint32_t steps) const { return steps / steps_per_unit; }
};

}  // namespace pathmill
