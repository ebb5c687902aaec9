#include "kernels/contacts/index/period.hpp"

#include <cmath>

namespace pathmill {
namespace {

// Marsaglia's polar method.
double standard_normal(Random& random) {
  for (;;) {
    const double x = random.between(-1, 1);
    const double y = random.between(-1, 1);
    const double square = x * x + y * y;
    if (square > 0 && square < 1) return x * std::sqrt(-2 * std::log(square) / square);
  }
}

// Marsaglia and Tsang, "A Simple Method for Generating Gamma Variables".
double standard_gamma(double shape, Random& random) {
  if (shape < 1) {
    const double shrinkage = std::pow(1 - random.fraction(), 1 / shape);
    return shrinkage * standard_gamma(shape + 1, random);
  }
  const double centre = shape - 1.0 / 3;
  const double width = 1 / std::sqrt(9 * centre);
  for (;;) {
    const double normal = standard_normal(random);
    const double root = 1 + width * normal;
    if (root <= 0) continue;
    const double cube = root * root * root;
    const double square = normal * normal;
    const double luck = 1 - random.fraction();
    if (luck < 1 - 0.0331 * square * square ||
        std::log(luck) < square / 2 + centre * (1 - cube + std::log(cube)))
      return centre * cube;
  }
}

}  // namespace

Period::Period(Shape shape, Duration mean, Duration deviation) : mean_(mean) {
  if (shape == Shape::exponential) deviation = mean;
  const double variation = deviation.value / mean.value * (deviation.value / mean.value);
  if (shape == Shape::fixed || !std::isnormal(variation)) return;
  shape_ = shape;
  deviation_ = deviation;
  form_ = shape == Shape::lognormal ? std::sqrt(std::log1p(variation)) : 1 / variation;
  scale_ = shape == Shape::lognormal ? mean.value / std::sqrt(1 + variation) : mean.value * variation;
}

Duration Period::draw(Random& random) const {
  switch (shape_) {
    case Shape::gamma:
      return {scale_ * standard_gamma(form_, random)};
    case Shape::lognormal:
      return {scale_ * std::exp(form_ * standard_normal(random))};
    case Shape::exponential:
      return {-scale_ * std::log(1 - random.fraction())};
    case Shape::fixed:
      break;
  }
  return mean_;
}

}  // namespace pathmill
