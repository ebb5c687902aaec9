// Seeded random numbers.
#pragma once

#include <cstdint>

namespace pathmill {

// SplitMix64. Unlike the standard distributions it gives the same numbers on every platform.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t bits() {
    std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
    return mixed ^ (mixed >> 31);
  }
  std::uint64_t below(std::uint64_t bound) { return bits() % bound; }
  double fraction() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
  double between(double low, double high) { return low + fraction() * (high - low); }
  bool chance(double probability) { return fraction() < probability; }

 private:
  std::uint64_t state_;
};

}  // namespace pathmill
