// The time from an infection to the onset of symptoms, as a distribution with a shortest and a longest value.
#pragma once

#include <vector>

#include "kernels/model/quantities.hpp"

namespace pathmill {

class Incubation {
 public:
  static Incubation uniform(Duration shortest, Duration longest);
  // These are cut off at their 0.1% and 99.9% points. The mean and the deviation are finite and above 0.
  static Incubation gamma(Duration mean, Duration deviation);
  static Incubation lognormal(Duration mean, Duration deviation);

  Duration shortest() const { return shortest_; }
  Duration longest() const { return longest_; }

  // The share of incubations that are no longer than `length`, and its inverse.
  double share_within(Duration length) const;
  Duration quantile(double share) const;

 private:
  template <class Distribution>
  static Incubation tabulate(const Distribution& distribution);

  Duration shortest_;
  Duration longest_;
  std::vector<double> shares_{0, 1};  // at equal steps from the shortest to the longest
};

}  // namespace pathmill
