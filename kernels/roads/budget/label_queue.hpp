// The priority queue of the label-setting searches.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/roads/budget/queued_label.hpp"

namespace pathmill {

// Yields labels in their exact order, but sorts only the nearest: the others wait in buckets of keys. That
// keeps the heap small, and most labels are dominated before their turn and never enter it.
class LabelQueue {
 public:
  // Keys outside the range are allowed, and are only slower.
  void reset(double least_key, double greatest_key) {
    for (++open_; size_ > nearest_.size(); ++open_) size_ -= empty_out(buckets_[open_]);
    nearest_.clear();
    size_ = 0;
    open_ = 0;
    least_key_ = least_key;
    buckets_per_key_ = greatest_key > least_key ? bucket_count / (greatest_key - least_key) : 0;
  }

  std::size_t size() const { return size_; }

  void push(const QueuedLabel& label) {
    const double place = (label.key - least_key_) * buckets_per_key_;
    const std::size_t bucket = place > 0 ? static_cast<std::size_t>(std::min(place, bucket_count - 1.0)) : 0;
    bucket <= open_ ? nearest_.push(label) : buckets_[bucket].push_back(label);
    ++size_;
  }

  // The least label, or null if none is left. May drop labels that fail is_useful(label).
  template <class IsUseful>
  const QueuedLabel* least(IsUseful is_useful) {
    while (nearest_.empty() && size_ > 0) {
      std::vector<QueuedLabel>& bucket = buckets_[++open_];
      for (const QueuedLabel& label : bucket) {
        if (is_useful(label)) nearest_.push(label);
      }
      size_ -= empty_out(bucket) - nearest_.size();
    }
    return nearest_.empty() ? nullptr : &nearest_.top();
  }

  // Removes the label that least() gave.
  void pop() {
    nearest_.pop();
    --size_;
  }

  double least_key_or(double if_empty) const {
    if (!nearest_.empty()) return nearest_.top().key;
    for (std::size_t bucket = open_ + 1; size_ > 0; ++bucket) {
      if (!buckets_[bucket].empty()) return std::ranges::min(buckets_[bucket], std::less<>()).key;
    }
    return if_empty;
  }

 private:
  static constexpr std::size_t bucket_count = 256;
  static constexpr std::size_t kept_capacity = 1024;

  // Returns how many labels it held.
  static std::size_t empty_out(std::vector<QueuedLabel>& bucket) {
    const std::size_t count = bucket.size();
    bucket.clear();
    if (bucket.capacity() > kept_capacity) bucket.shrink_to_fit();
    return count;
  }

  Heap<QueuedLabel> nearest_;  // those of the buckets up to `open_`
  std::array<std::vector<QueuedLabel>, bucket_count> buckets_;
  std::size_t open_ = 0;
  std::size_t size_ = 0;
  double least_key_ = 0;
  double buckets_per_key_ = 0;
};

}  // namespace pathmill
