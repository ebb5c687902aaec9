// Returns the unit in which the weights of a column are whole, so that 0.1 + 0.2 is 0.3 and ties are real
// ties.
//
// A tick is a decimal place, or a fraction such as a third or a sixtieth. If none suits all weights, it is
// the one that suits the most: a route over those still adds up exactly, whatever the other edges hold.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>

namespace pathmill {

struct TickScale {
  double ticks_per_unit = 1;
  double sum = 0;              // of all weights, so no path is longer
  std::uint64_t is_whole = 1;  // every weight is
  double grain = 1;            // a whole tick; a smaller power of two where the sum would overflow

  double nearest_ticks(double weight) const { return std::rint(weight * ticks_per_unit / grain) * grain; }
  bool suits(double weight) const { return units(nearest_ticks(weight)) == weight; }
  double ticks(double weight) const {
    if (ticks_per_unit == 1) return weight;
    return is_whole != 0 || suits(weight) ? nearest_ticks(weight) : weight * ticks_per_unit;
  }
  double units(double ticks) const { return ticks / ticks_per_unit; }
  bool adds_exactly() const { return is_whole != 0 && sum <= 0x1p53; }
  // The greatest sum, in ticks, that meets a limit of `ticks` on paper.
  double limit(double ticks) const;
};

// Values that are not finite take no part.
TickScale tick_scale_of(std::span<const double> weights);

// Adds weights exactly while the ticks suit them, and else as floating-point numbers, from the first on.
class TickSum {
 public:
  explicit TickSum(const TickScale& scale) : scale_(scale) {}

  void add(double weight) {
    rounded_ += weight;
    ticks_ += scale_.ticks(weight);
    is_exact_ = is_exact_ && std::abs(ticks_) <= 0x1p53 * scale_.grain && scale_.suits(weight);
  }
  double value() const { return is_exact_ ? scale_.units(ticks_) : rounded_; }

 private:
  TickScale scale_;
  double rounded_ = 0;
  double ticks_ = 0;
  bool is_exact_ = true;
};

}  // namespace pathmill
