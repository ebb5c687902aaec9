// A list for a loop that keeps some of what it sees, where a branch on that would often be mispredicted.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/model/support/buffer.hpp"

namespace pathmill::timed {

// As && and ||, but without their branches.
[[gnu::always_inline]] inline bool are_all(auto... conditions) { return (conditions & ...) != 0; }
[[gnu::always_inline]] inline bool is_any(auto... conditions) { return (conditions | ...) != 0; }

template <class T>
class Shortlist {
 public:
  void clear() { size_ = {}; }
  // For so many more calls of add_if.
  void make_room(std::size_t count) {
    if (entries_.size() < size() + count) [[unlikely]]
      entries_.resize(2 * (size() + count));
  }
  [[gnu::always_inline]] void add_if(bool is_kept, const T& entry) {
    entries_[size()] = entry;
    size_ = id_at<Count>(size() + (is_kept ? 1 : 0));
  }

  std::size_t size() const { return index_of(size_); }
  T& operator[](std::size_t index) { return entries_[index]; }
  T* begin() { return entries_.data(); }
  T* end() { return entries_.data() + size(); }

 private:
  enum class Count : std::uint64_t {};  // a type of its own, which no store to an entry can alias

  Buffer<T> entries_;
  Count size_{};
};

}  // namespace pathmill::timed
