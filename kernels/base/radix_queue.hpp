// A priority queue that sorts nothing, for keys that never fall below the last one taken.
//
// An entry waits in the bucket of the highest bit in which its key differs from that last one. When the
// lowest bucket is emptied its entries spread over lower ones, so each moves at most once for each bit of the
// keys, however many are waiting.
//
// Source: Ahuja, Mehlhorn, Orlin and Tarjan, "Faster Algorithms for the Shortest Path Problem".
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

namespace pathmill {

template <class Value>
class RadixQueue {
 public:
  bool empty() const { return size_ == 0; }
  std::size_t size() const { return size_; }
  // Lets the keys start from 0 again. The queue must be empty.
  void rewind() { last_ = 0; }

  // Doubles of at least 0 sort as their bits do.
  void push(double key, const Value& value) {
    place({std::bit_cast<std::uint64_t>(key + 0.0), value});
    ++size_;
  }

  // These two need an entry, and no key below the one that they find may be pushed afterwards.
  double least_key() {
    if (buckets_[0].empty()) spread_lowest();
    return std::bit_cast<double>(last_);
  }
  Value pop() {
    if (buckets_[0].empty()) spread_lowest();
    const Value value = buckets_[0].back().value;
    buckets_[0].pop_back();
    --size_;
    return value;
  }
  // Whether another entry has the key that was found last.
  bool has_tie() const { return !buckets_[0].empty(); }

 private:
  struct Entry {
    std::uint64_t key;
    Value value;
  };

  void place(const Entry& entry) {
    const auto bucket = static_cast<std::size_t>(std::bit_width(entry.key ^ last_));
    buckets_[bucket].push_back(entry);
    filled_ |= std::uint64_t{1} << bucket;
  }

  void spread_lowest() {
    const int lowest = std::countr_zero(filled_ & ~std::uint64_t{1});
    std::vector<Entry>& bucket = buckets_[static_cast<std::size_t>(lowest)];
    filled_ &= ~(std::uint64_t{1} << lowest);
    last_ = bucket.front().key;
    for (const Entry& entry : bucket) last_ = std::min(last_, entry.key);
    for (const Entry& entry : bucket) place(entry);
    bucket.clear();
  }

  std::array<std::vector<Entry>, 64> buckets_;  // the sign bit is never set
  std::uint64_t filled_ = 0;                    // a bit for each bucket above the first
  std::uint64_t last_ = 0;
  std::size_t size_ = 0;
};

}  // namespace pathmill
