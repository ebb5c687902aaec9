#include "kernels/contacts/index/time_buckets.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill {

TimeBuckets::TimeBuckets(const ContactTable& contacts) {
  if (contacts.time.empty()) return;
  Instant last = first_ = contacts.time.front();
  for (const Instant time : contacts.time) {
    first_ = std::min(first_, time);
    last = std::max(last, time);
  }
  const double buckets_per_unit = (count - 0.5) / (last - first_).value;
  if (!std::isnormal(buckets_per_unit)) {
    first_ = {};
    return;
  }
  buckets_per_unit_ = buckets_per_unit;
  std::array<Instant, count> earliest;
  std::array<Instant, count> latest;
  earliest.fill(Instant::never());
  latest.fill(Instant::always());
  for (const Instant time : contacts.time) {
    const std::size_t bucket = bucket_of(time);
    earliest[bucket] = std::min(earliest[bucket], time);
    latest[bucket] = std::max(latest[bucket], time);
  }
  Instant before = first_;
  for (std::size_t bucket = 0; bucket < count; ++bucket) {
    if (earliest[bucket] == Instant::never()) continue;
    gap_before_[bucket] = earliest[bucket] - before;
    before = latest[bucket];
  }
}

std::size_t TimeBuckets::keep_within_reach(Counts& counts, const Counts& goals, bool is_forward,
                                           Duration longest_wait) const {
  std::size_t sum = 0;
  bool is_in_reach = false;
  for (std::size_t step = 0; step < count; ++step) {
    const std::size_t bucket = is_forward ? count - 1 - step : step;
    is_in_reach =
        goals[bucket] > 0 || (is_in_reach && gap_before_[is_forward ? bucket + 1 : bucket] <= longest_wait);
    if (!is_in_reach) counts[bucket] = 0;
    sum += counts[bucket];
  }
  return sum;
}

}  // namespace pathmill
