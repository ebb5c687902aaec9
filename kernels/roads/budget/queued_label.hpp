// The entry of a label-setting search's queue.
#pragma once

#include <bit>
#include <cstdint>

#include "kernels/model/quantities.hpp"

namespace pathmill {

// A label that waits to be settled: a settled one, extended by an arc.
struct QueuedLabel {
  double key;  // its cost, and a bound on the cost still to go
  Duration time;
  std::uint32_t parent;
  std::uint32_t arc;

  // By key and then by time. Doubles of at least 0 sort as their bits do, which compare without a branch.
  bool operator<(const QueuedLabel& other) const {
    const std::uint64_t wins_tie = time < other.time ? 1 : 0;
    return std::bit_cast<std::uint64_t>(key) < std::bit_cast<std::uint64_t>(other.key) + wins_tie;
  }
};

}  // namespace pathmill
