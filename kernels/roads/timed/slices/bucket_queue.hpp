// A queue for searches whose keys rise, and which can afford to take the entries of one bucket in any order.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace pathmill::timed {

template <class Entry>
class BucketQueue {
 public:
  // Keys are at least 0. Those beyond `most_buckets` times the width share the last bucket.
  static constexpr std::size_t most_buckets = std::size_t{1} << 16;

  void start(double width) {
    for (; current_ < end_; ++current_) buckets_[current_].clear();
    current_ = end_ = next_ = 0;
    width_ = width;
    per_width_ = 1 / width;
  }

  [[gnu::always_inline]] std::size_t bucket_of(double key) const {
    return std::max(current_, static_cast<std::size_t>(
                                  static_cast<int>(std::min<double>(key * per_width_, most_buckets - 1))));
  }
  [[gnu::always_inline]] void push(std::size_t bucket, const Entry& entry) {
    if (bucket >= end_) [[unlikely]] {
      end_ = bucket + 1;
      if (end_ > buckets_.size()) buckets_.resize(end_);
    }
    buckets_[bucket].push_back(entry);
  }

  // Moves on to the next entry, and is false if there is none.
  [[gnu::always_inline]] bool has_next() {
    for (; current_ < end_; ++current_, next_ = 0) {
      if (next_ < buckets_[current_].size()) return true;
      buckets_[current_].clear();
    }
    return false;
  }

  // These follow `has_next`. No key that is left is below `least_key`.
  double least_key() const { return static_cast<double>(current_) * width_ * (1 - 1e-15); }
  Entry pop() { return buckets_[current_][next_++]; }
  // The entry that so many more pops will precede, or null if it is not in this bucket.
  const Entry* peek(std::size_t ahead) const {
    return next_ + ahead < buckets_[current_].size() ? &buckets_[current_][next_ + ahead] : nullptr;
  }

 private:
  std::vector<std::vector<Entry>> buckets_;
  std::size_t current_ = 0;
  std::size_t next_ = 0;  // within the current bucket
  std::size_t end_ = 0;   // of the buckets in use
  double width_ = 1;
  double per_width_ = 1;
};

}  // namespace pathmill::timed
