// The priority queue of the searches.
#pragma once

#include <cstddef>
#include <vector>

namespace pathmill {

// A 4-ary min-heap by Entry's operator<. Searches push an entry again instead of lowering its key.
template <class Entry>
class Heap {
 public:
  bool empty() const { return entries_.empty(); }
  std::size_t size() const { return entries_.size(); }
  const Entry& top() const { return entries_.front(); }
  void clear() { entries_.clear(); }

  void push(const Entry& entry) {
    std::size_t hole = entries_.size();
    entries_.push_back(entry);
    while (hole > 0 && entry < entries_[(hole - 1) / arity]) {
      entries_[hole] = entries_[(hole - 1) / arity];
      hole = (hole - 1) / arity;
    }
    entries_[hole] = entry;
  }

  Entry pop() {
    const Entry least = entries_.front();
    const Entry last = entries_.back();
    entries_.pop_back();
    const std::size_t count = entries_.size();
    if (count == 0) return least;
    std::size_t hole = 0;
    for (std::size_t child = 1; child < count; child = hole * arity + 1) {
      child = least_from(child, count);
      if (!(entries_[child] < last)) break;
      entries_[hole] = entries_[child];
      hole = child;
    }
    entries_[hole] = last;
    return least;
  }

 private:
  static constexpr std::size_t arity = 4;

  // The least of the siblings from `first`. Arithmetic stands in for branches, which would be mispredicted.
  std::size_t least_from(std::size_t first, std::size_t count) const {
    const auto lesser = [&](std::size_t a, std::size_t b) {
      return a + ((b - a) & -static_cast<std::size_t>(entries_[b] < entries_[a]));
    };
    if (first + arity <= count) return lesser(lesser(first, first + 1), lesser(first + 2, first + 3));
    std::size_t least = first;
    for (std::size_t sibling = first + 1; sibling < count; ++sibling) least = lesser(least, sibling);
    return least;
  }

  std::vector<Entry> entries_;
};

}  // namespace pathmill
