#include "kernels/model/incubation.hpp"

#include <algorithm>
#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <cmath>

namespace pathmill {

template <class Distribution>
Incubation Incubation::tabulate(const Distribution& distribution) {
  constexpr double tail = 0.001;
  constexpr int steps = 1024;
  Incubation result =
      uniform({boost::math::quantile(distribution, tail)}, {boost::math::quantile(distribution, 1 - tail)});
  result.shares_.pop_back();
  for (int step = 1; step < steps; ++step) {
    const Duration length = result.shortest_ + (result.longest_ - result.shortest_) * (1.0 * step / steps);
    result.shares_.push_back((boost::math::cdf(distribution, length.value) - tail) / (1 - 2 * tail));
  }
  result.shares_.push_back(1);
  return result;
}

Incubation Incubation::uniform(Duration shortest, Duration longest) {
  Incubation result;
  result.shortest_ = shortest;
  result.longest_ = longest;
  return result;
}

Incubation Incubation::gamma(Duration mean, Duration deviation) {
  const double variation = std::pow(deviation.value / mean.value, 2);
  return tabulate(boost::math::gamma_distribution<>(1 / variation, mean.value * variation));
}

Incubation Incubation::lognormal(Duration mean, Duration deviation) {
  const double log_variance = std::log1p(std::pow(deviation.value / mean.value, 2));
  return tabulate(boost::math::lognormal_distribution<>(std::log(mean.value) - log_variance / 2,
                                                        std::sqrt(log_variance)));
}

double Incubation::share_within(Duration length) const {
  if (length >= longest_) return 1;
  if (length <= shortest_) return 0;
  const double position =
      (length - shortest_).value / (longest_ - shortest_).value * static_cast<double>(shares_.size() - 1);
  const std::size_t step = std::min(static_cast<std::size_t>(position), shares_.size() - 2);
  return std::lerp(shares_[step], shares_[step + 1], position - static_cast<double>(step));
}

Duration Incubation::quantile(double share) const {
  const auto above = std::upper_bound(shares_.begin() + 1, shares_.end() - 1, share);
  const double position =
      static_cast<double>(above - shares_.begin() - 1) + (share - above[-1]) / (above[0] - above[-1]);
  return shortest_ + (longest_ - shortest_) * (position / static_cast<double>(shares_.size() - 1));
}

}  // namespace pathmill
