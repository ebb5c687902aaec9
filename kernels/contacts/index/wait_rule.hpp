// Applies `min_wait` and `max_wait`, of the query and of each person.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/contacts/index/chain.hpp"
#include "kernels/model/network.hpp"

namespace pathmill {

// The gaps that may lie between two contacts of a chain, widened so that a limit that is met on paper is met.
// Compare them with `later - earlier`, which rounds the same way for searches in either direction.
class WaitRule {
 public:
  WaitRule() = default;
  WaitRule(const ChainQuery& question, const VertexTable& people, Duration rounding)
      : personal_(people.max_wait.empty() ? nullptr : &people.max_wait),
        personal_shortest_(people.min_wait.empty() ? nullptr : &people.min_wait),
        rounding_(rounding),
        shortest_(lowered(question.min_wait)),
        longest_(question.max_wait + margin(question.max_wait)) {}

  Duration shortest(VertexId person) const {
    if (personal_shortest_ == nullptr) return shortest_;
    const Duration own = (*personal_shortest_)[person];
    return std::isnan(own.value) ? shortest_ : lowered(own);
  }

  Duration longest(VertexId person) const {
    if (personal_ == nullptr) return longest_;
    const Duration own = (*personal_)[person];
    return std::isnan(own.value) ? longest_ : own + margin(own);
  }

  Duration longest_of_anyone() const { return personal_ == nullptr ? longest_ : Duration::infinite(); }

  // Two arrivals at most this far apart leave no gap between the times when they can be passed on.
  Duration spread(VertexId person) const {
    const Duration least = shortest(person);
    return least == Duration{0} ? longest(person) : longest(person) * (1 - 0x1p-48) - least;
  }

 private:
  // Below a half for a whole limit, so that whole stamps compare exactly.
  Duration margin(Duration limit) const {
    if (limit == Duration{0} || !limit.is_finite()) return {0};
    const Duration wide = limit * duration_tolerance + rounding_;
    return limit.value == std::floor(limit.value) ? std::min(wide, Duration{0.25}) : wide;
  }

  // However small a latent period is, contacts with one time stamp do not chain under it.
  Duration lowered(Duration least) const {
    if (least == Duration{0}) return least;
    return std::max(least - margin(least), Duration{std::numeric_limits<double>::min()});
  }

  const IdVector<VertexId, Duration>* personal_ = nullptr;
  const IdVector<VertexId, Duration>* personal_shortest_ = nullptr;
  Duration rounding_;
  Duration shortest_;
  Duration longest_;
};

}  // namespace pathmill
