// A coarse histogram of the contacts over time, from which the planner estimates a search's work.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/model/network.hpp"

namespace pathmill {

// The contacts' time span in equal buckets, and the gaps between them, such as nights, that no chain can
// outlast.
class TimeBuckets {
 public:
  static constexpr std::size_t count = 256;
  using Counts = std::array<std::uint32_t, count>;

  TimeBuckets() = default;
  explicit TimeBuckets(const ContactTable& contacts);

  // Never falls as the time rises. The time is that of a contact.
  std::size_t bucket_of(Instant time) const {
    return static_cast<std::size_t>(static_cast<int>((time - first_).value * buckets_per_unit_));
  }

  // Keeps the counts of those buckets from which a chain could come to a bucket that `goals` counts, going
  // forward or backward in time, if it waits at most `longest_wait`. Returns their sum.
  std::size_t keep_within_reach(Counts& counts, const Counts& goals, bool is_forward,
                                Duration longest_wait) const;

 private:
  Instant first_;
  double buckets_per_unit_ = 0;
  std::array<Duration, count + 1> gap_before_{};  // from the last earlier contact to the bucket's first
};

}  // namespace pathmill
