#pragma once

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

}  // namespace pathmill
