// A queue for searches whose keys rise, and which can afford to take the entries of one bucket in any order.
// They come out in waves, so that a search can fetch the memory for a whole wave before it needs any.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace pathmill::timed {

template <class Entry>
class BucketQueue {
 public:
  explicit BucketQueue(std::size_t bucket_count) : newest_(bucket_count, none) {}

  void clear() {
    std::fill(newest_.data() + current_, newest_.data() + std::max(current_, end_), none);
    current_ = end_ = 0;
    waiting_.clear();
  }

  // An entry for a bucket that has passed joins the current one.
  [[gnu::always_inline]] void push(std::size_t bucket, const Entry& entry) {
    bucket = std::max(bucket, current_);
    end_ = std::max(end_, bucket + 1);
    waiting_.push_back({entry, std::exchange(newest_[bucket], static_cast<std::uint32_t>(waiting_.size()))});
  }

  // Takes all that waits in the lowest bucket, which is nothing if the queue is empty. Valid until the next
  // call.
  std::span<const Entry> take_wave() {
    wave_.clear();
    while (current_ < end_ && newest_[current_] == none) ++current_;
    if (current_ >= end_) return {};
    for (std::uint32_t id = std::exchange(newest_[current_], none); id != none; id = waiting_[id].older)
      wave_.push_back(waiting_[id].entry);
    return wave_;
  }
  std::size_t current_bucket() const { return current_; }
  std::size_t bytes() const { return waiting_.size() * sizeof(Waiting); }

 private:
  static constexpr std::uint32_t none = ~0U;
  struct Waiting {
    Entry entry;
    std::uint32_t older;  // in its bucket
  };

  std::vector<std::uint32_t> newest_;  // of each bucket
  std::vector<Waiting> waiting_;
  std::vector<Entry> wave_;
  std::size_t current_ = 0;
  std::size_t end_ = 0;  // of the buckets in use
};

}  // namespace pathmill::timed
