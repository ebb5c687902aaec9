// Costs, durations and instants as types that cannot be mixed up.
#pragma once

#include <limits>

namespace pathmill {

// A double that adds to and compares with its own kind only. Whole numbers are exact up to 2^53.
template <class Tag>
struct Quantity {
  double value = 0;

  static constexpr Quantity infinite() { return {std::numeric_limits<double>::infinity()}; }
  constexpr bool is_finite() const { return value < infinite().value && value > -infinite().value; }

  constexpr Quantity& operator+=(Quantity other) { return *this = *this + other; }
  friend constexpr Quantity operator+(Quantity a, Quantity b) { return {a.value + b.value}; }
  friend constexpr Quantity operator-(Quantity a, Quantity b) { return {a.value - b.value}; }
  friend constexpr Quantity operator*(Quantity a, double factor) { return {a.value * factor}; }

  // Spelled out, since the partial ordering of <=> costs a second branch in inner loops.
  friend constexpr bool operator==(Quantity a, Quantity b) { return a.value == b.value; }
  friend constexpr bool operator<(Quantity a, Quantity b) { return a.value < b.value; }
  friend constexpr bool operator<=(Quantity a, Quantity b) { return a.value <= b.value; }
  friend constexpr bool operator>(Quantity a, Quantity b) { return a.value > b.value; }
  friend constexpr bool operator>=(Quantity a, Quantity b) { return a.value >= b.value; }
};

using Cost = Quantity<struct CostTag>;
using Duration = Quantity<struct DurationTag>;

// A point in time, in the network's own unit.
struct Instant {
  double value = 0;

  static constexpr Instant never() { return {std::numeric_limits<double>::infinity()}; }
  static constexpr Instant always() { return {-std::numeric_limits<double>::infinity()}; }

  friend constexpr Instant operator+(Instant a, Duration b) { return {a.value + b.value}; }
  friend constexpr Instant operator-(Instant a, Duration b) { return {a.value - b.value}; }
  friend constexpr Duration operator-(Instant a, Instant b) { return {a.value - b.value}; }

  friend constexpr bool operator==(Instant a, Instant b) { return a.value == b.value; }
  friend constexpr bool operator<(Instant a, Instant b) { return a.value < b.value; }
  friend constexpr bool operator<=(Instant a, Instant b) { return a.value <= b.value; }
  friend constexpr bool operator>(Instant a, Instant b) { return a.value > b.value; }
  friend constexpr bool operator>=(Instant a, Instant b) { return a.value >= b.value; }
};

// Fractional durations that differ by less than this share of their size count as equal.
inline constexpr double duration_tolerance = 1e-9;

}  // namespace pathmill
