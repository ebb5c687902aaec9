// The label of the search for routes that may not wait everywhere.
#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/model/quantities.hpp"

namespace pathmill::timed {

// The times at which one route can be at a vertex, both ends included. Its first step left at a time that is
// linear over them.
struct Presence {
  Instant from;
  Instant to;
  Instant left_from;
  Instant left_to;
  Cost cost;

  bool is_constant() const { return left_from == left_to; }

  // Outside the interval, the value at its nearer end.
  Instant left_at(Instant time) const {
    if (is_constant() || time >= to) return left_to;
    if (time <= from) return left_from;
    return left_from + Duration{(left_to - left_from).value * (time - from).value / (to - from).value};
  }

  Presence part(Instant first, Instant last) const {
    return {first, last, left_at(first), left_at(last), cost};
  }
};

// Narrows the times from `from` to `to` to those at which a linear function, given at both, is at most 0.
// False if there is none.
inline bool keep_nonpositive(Instant& from, Instant& to, double at_from, double at_to) {
  if (at_from > 0 && at_to > 0) return false;
  if (at_from <= 0 && at_to <= 0) return true;
  const Instant zero = from + Duration{(to - from).value * at_from / (at_from - at_to)};
  (at_from > 0 ? from : to) = std::clamp(zero, from, to);
  return true;
}

}  // namespace pathmill::timed
