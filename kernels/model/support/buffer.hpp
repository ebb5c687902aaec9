// Vectors for large arrays that are filled in parallel.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <new>
#include <utility>
#include <vector>

#include "kernels/model/support/id_containers.hpp"

namespace pathmill {

// Leaves new elements uninitialised, so that the threads that fill an array also fault it in, and asks for
// huge pages, which spare most of those faults and later TLB misses.
template <class T>
struct BulkAllocator {
  using value_type = T;

  BulkAllocator() = default;
  template <class Other>
  BulkAllocator(const BulkAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    void* memory = ::operator new(count * sizeof(T), alignment(count));
    if (is_huge(count)) madvise(memory, count * sizeof(T), MADV_HUGEPAGE);
    return static_cast<T*>(memory);
  }
  void deallocate(T* memory, std::size_t count) { ::operator delete(memory, alignment(count)); }
  void construct(T* /*place*/) {}
  template <class Value>
  void construct(T* place, Value&& value) {
    new (place) T(std::forward<Value>(value));
  }
  bool operator==(const BulkAllocator&) const = default;

 private:
  static constexpr std::size_t huge_page = std::size_t{2} << 20;
  static bool is_huge(std::size_t count) { return count * sizeof(T) >= huge_page; }
  static std::align_val_t alignment(std::size_t count) {
    return std::align_val_t{is_huge(count) ? huge_page : 64};
  }
};

// A large array of plain values. Buffer(n) and resize(n) do not initialise them.
template <class T>
using Buffer = std::vector<T, BulkAllocator<T>>;
template <IdType Id, class T>
using IdBuffer = IdVector<Id, T, BulkAllocator<T>>;

// Frees a buffer and returns its pages at once. The heap would keep those of a middling one for later.
template <class T>
void give_back(Buffer<T>& buffer) {
  constexpr std::size_t page = std::size_t{64} << 10;  // a multiple of the page size on x86, ARM and POWER
  void* start = buffer.data();
  std::size_t bytes = buffer.capacity() * sizeof(T);
  if (std::align(page, page, start, bytes) != nullptr) madvise(start, bytes - bytes % page, MADV_DONTNEED);
  buffer = Buffer<T>();
}

}  // namespace pathmill
