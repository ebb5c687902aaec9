// A length of time that is fixed, or that differs from person to person, such as a latent period.
#pragma once

#include <cstdint>

#include "kernels/model/quantities.hpp"
#include "kernels/model/support/random.hpp"

namespace pathmill {

class Period {
 public:
  enum class Shape : std::uint8_t { fixed, gamma, lognormal, exponential };

  explicit Period(Duration length = {}) : mean_(length) {}
  // Both are finite. A period with no mean or no deviation is fixed; an exponential one needs no deviation.
  Period(Shape shape, Duration mean, Duration deviation);

  Shape shape() const { return shape_; }
  Duration mean() const { return mean_; }
  Duration deviation() const { return deviation_; }
  bool is_drawn() const { return shape_ != Shape::fixed; }

  Duration draw(Random& random) const;

 private:
  Shape shape_ = Shape::fixed;
  Duration mean_;
  Duration deviation_;
  double form_ = 0;   // a gamma's shape, or the deviation of a lognormal's logarithm
  double scale_ = 0;  // a gamma's scale, or a lognormal's median
};

}  // namespace pathmill
