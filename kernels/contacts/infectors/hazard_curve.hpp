// The hazard that some doses have built up by each moment.
#pragma once

#include <algorithm>
#include <vector>

#include "kernels/contacts/infectors/contact_doses.hpp"

namespace pathmill {

class HazardCurve {
 public:
  void clear() {
    moments_.clear();
    before_.resize(1);
    stretches_.clear();
  }

  // Instants must come in the order of time.
  void add(const Dose& dose, double hazard) {
    if (!dose.is_instant()) {
      stretches_.push_back({dose.from, dose.until, hazard / (dose.until - dose.from).value});
    } else if (!moments_.empty() && moments_.back() == dose.from) {
      before_.back() += hazard;
    } else {
      moments_.push_back(dose.from);
      before_.push_back(before_.back() + hazard);
    }
  }

  // With this fraction of the instants at `time` itself.
  double until(Instant time, double fraction) const {
    const auto at =
        static_cast<std::size_t>(std::lower_bound(moments_.begin(), moments_.end(), time) - moments_.begin());
    double total = before_[at];
    if (at < moments_.size() && moments_[at] == time) total += fraction * (before_[at + 1] - before_[at]);
    for (const Stretch& each : stretches_)
      total += each.rate * (std::clamp(time, each.from, each.until) - each.from).value;
    return total;
  }
  double within(TimeWindow window) const {
    return window.is_empty() ? 0 : until(window.until, 1) - until(window.from, 0);
  }

 private:
  struct Stretch {
    Instant from;
    Instant until;
    double rate;
  };

  std::vector<Instant> moments_;
  std::vector<double> before_{0};  // each moment, and then after the last
  std::vector<Stretch> stretches_;
};

}  // namespace pathmill
