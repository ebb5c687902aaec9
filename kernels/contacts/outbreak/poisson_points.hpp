// The points of a Poisson process on an axis. Every unit of the axis has its own random numbers, so the
// points of any stretch can be found without those before it, and a higher intensity only adds points.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/contacts/outbreak/luck.hpp"

namespace pathmill {

class PoissonPoints {
 public:
  static constexpr double greatest_intensity = 4;

  // The mean number of points in a unit.
  void set_intensity(double intensity) {
    if (intensity == intensity_) return;
    intensity_ = intensity;
    double term = std::exp(-intensity);
    double sum = 0;
    for (std::size_t count = 0; count < at_most_.size(); ++count) {
      at_most_[count] = sum += term;
      term *= intensity / static_cast<double>(count + 1);
    }
    at_most_.back() = 1;
  }
  double intensity() const { return intensity_; }

  // Those in [start, stop), valid until the next call. Nearly every branch here would be a toss of a coin, so
  // the first points of a unit are made and then dropped, if not wanted.
  std::span<const double> within(Luck luck, double start, double stop) {
    constexpr std::size_t usual_points = 3;
    const auto last_unit = static_cast<std::int64_t>(stop);
    std::size_t kept = 0;
    for (auto unit = static_cast<std::int64_t>(start); unit <= last_unit; ++unit) {
      if (points_.size() < kept + at_most_.size()) points_.resize(2 * (kept + at_most_.size()));
      Random random = luck.numbers(static_cast<std::uint64_t>(unit));
      const double how_many = random.fraction();
      const auto offer = [&](std::size_t index) {
        const double point = static_cast<double>(unit) + random.fraction();
        points_[kept] = point;
        kept += std::size_t{how_many >= at_most_[index]} & std::size_t{point >= start} &
                std::size_t{point < stop};
      };
#pragma GCC unroll 3
      for (std::size_t index = 0; index < usual_points; ++index) offer(index);
      for (std::size_t index = usual_points; how_many >= at_most_[index]; ++index) offer(index);
    }
    return {points_.data(), kept};
  }

 private:
  double intensity_ = -1;
  std::array<double, 32> at_most_{};  // the chances of at most 0, 1, 2 and so on points in a unit
  std::vector<double> points_;
};

}  // namespace pathmill
