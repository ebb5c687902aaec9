// Picks the rows that a report shows.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/model/support/random.hpp"

namespace pathmill::report {

// An even sample of a stream of unknown length, the same on every run.
template <class T>
class Sample {
 public:
  explicit Sample(std::size_t capacity) : capacity_(capacity) {}

  // Calls make() only if the item is kept.
  template <class Make>
  void offer(const Make& make) {
    if (++seen_ <= capacity_) return items_.push_back(make());
    if (const std::uint64_t place = random_.below(seen_); place < capacity_) items_[place] = make();
  }

  const std::vector<T>& items() const { return items_; }
  std::uint64_t seen() const { return seen_; }

 private:
  std::size_t capacity_;
  std::uint64_t seen_ = 0;
  std::vector<T> items_;
  Random random_{1};
};

// Keeps the `capacity` items of the greatest scores, greatest first. Of equal ones the earlier stay.
template <class T>
class Greatest {
 public:
  explicit Greatest(std::size_t capacity) : capacity_(capacity) {}

  template <class Make>
  void offer(double score, const Make& make) {
    auto place = items_.end();
    while (place != items_.begin() && place[-1].first < score) --place;
    if (items_.size() == capacity_ && place == items_.end()) return;
    items_.emplace(place, score, make());
    if (items_.size() > capacity_) items_.pop_back();
  }

  const std::vector<std::pair<double, T>>& items() const { return items_; }

 private:
  std::size_t capacity_;
  std::vector<std::pair<double, T>> items_;
};

}  // namespace pathmill::report
