// A queue for searches whose keys rise, and which can afford to take the entries of one bucket in any order.
// They come out in waves, so that a search can fetch the memory for a whole wave before it needs any.
#pragma once

#include <algorithm>
#include <array>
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
    blocks_.clear();
    spare_ = none;
  }

  // An entry for a bucket that has passed joins the current one.
  [[gnu::always_inline]] void push(std::size_t bucket, const Entry& entry) {
    bucket = std::max(bucket, current_);
    end_ = std::max(end_, bucket + 1);
    std::uint32_t& newest = newest_[bucket];
    if (newest == none || blocks_[newest].size == block_size) [[unlikely]]
      newest = add_block(newest);
    Block& block = blocks_[newest];
    block.entries[block.size++] = entry;
  }

  // Takes all that waits in the lowest bucket, which is nothing if the queue is empty. Valid until the next
  // call.
  std::span<const Entry> take_wave() {
    wave_.clear();
    while (current_ < end_ && newest_[current_] == none) ++current_;
    if (current_ >= end_) return {};
    for (std::uint32_t id = std::exchange(newest_[current_], none); id != none;) {
      Block& block = blocks_[id];
      wave_.insert(wave_.end(), block.entries.data(), block.entries.data() + block.size);
      id = std::exchange(block.older, std::exchange(spare_, id));
    }
    return wave_;
  }
  std::size_t current_bucket() const { return current_; }
  std::size_t bytes() const { return blocks_.size() * sizeof(Block); }

 private:
  static constexpr std::uint32_t none = ~0U;
  static constexpr std::size_t block_size = 120 / sizeof(Entry);
  struct alignas(64) Block {
    std::uint32_t older;  // in its bucket, or among the spare ones
    std::uint32_t size;
    std::array<Entry, block_size> entries;
  };

  std::uint32_t add_block(std::uint32_t older) {
    std::uint32_t id = spare_;
    if (id == none) {
      id = static_cast<std::uint32_t>(blocks_.size());
      blocks_.emplace_back();
    } else {
      spare_ = blocks_[id].older;
    }
    blocks_[id].older = older;
    blocks_[id].size = 0;
    return id;
  }

  std::vector<std::uint32_t> newest_;  // block of each bucket
  std::vector<Block> blocks_;
  std::uint32_t spare_ = none;
  std::vector<Entry> wave_;
  std::size_t current_ = 0;
  std::size_t end_ = 0;  // of the buckets in use
};

}  // namespace pathmill::timed
