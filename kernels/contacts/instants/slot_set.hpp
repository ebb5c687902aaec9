// Bit sets that record which contacts a search has visited.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "kernels/model/ids.hpp"

namespace pathmill {

class BitSet {
 public:
  explicit BitSet(std::size_t size = 0) : words_(size / 64 + 1) {}

  bool has(std::size_t bit) const { return (words_[bit / 64] >> bit % 64 & 1) != 0; }
  void add(std::size_t bit) { words_[bit / 64] |= std::uint64_t{1} << bit % 64; }
  void prefetch(std::size_t bit) const { __builtin_prefetch(&words_[bit / 64]); }
  void clear_around(std::size_t bit) { words_[bit / 64] = 0; }
  // The absent bits from `bit` to the end of its word, with `bit` itself lowest.
  std::uint64_t absent_from(std::size_t bit) const { return ~words_[bit / 64] >> bit % 64; }

 private:
  std::vector<std::uint64_t> words_;
};

// The slots that a search has taken. It skips 4,096 taken slots in a step, so that scanning
// overlapping intervals costs little more than taking each slot once.
class SlotSet {
 public:
  explicit SlotSet(std::size_t size = 0) : slots_(size), full_words_(size / 64) {}

  void prefetch(std::size_t slot) const { slots_.prefetch(slot); }

  void take(std::size_t slot) {
    slots_.add(slot);
    if (slots_.absent_from(slot / 64 * 64) == 0) full_words_.add(slot / 64);
  }

  void clear_around(std::size_t slot) {
    slots_.clear_around(slot);
    full_words_.clear_around(slot / 64);
  }

  // The first free slot from `slot` on, or any slot from `end` on if there is none before it.
  std::size_t next_free(std::size_t slot, std::size_t end) const {
    if (slot >= end) return slot;
    if (const auto free = slots_.absent_from(slot); free != 0) return slot + lowest(free);
    for (std::size_t word = slot / 64 + 1; word * 64 < end; word = (word / 64 + 1) * 64) {
      const auto open = full_words_.absent_from(word);
      if (open == 0) continue;
      slot = (word + lowest(open)) * 64;
      return slot < end ? slot + lowest(slots_.absent_from(slot)) : end;
    }
    return end;
  }

 private:
  static std::size_t lowest(std::uint64_t bits) { return static_cast<std::size_t>(std::countr_zero(bits)); }

  BitSet slots_;
  BitSet full_words_;
};

// An interval of one person's slots in which all that is still free leads back to `from`. Without it,
// the repeated contacts of one pair would scan their U-turns over and over.
template <IdType Id>
class UTurnScan {
 public:
  // Where a scan that would start at `slot` has something new to see.
  std::size_t resume(Id person, Id from, std::size_t slot) {
    if (person != person_ || from != from_ || slot < begin_ || slot > end_) {
      person_ = person;
      from_ = from;
      begin_ = end_ = slot;
    }
    return end_;
  }
  void pause(std::size_t slot) { end_ = std::max(end_, slot); }

 private:
  Id person_ = no_id<Id>;
  Id from_ = no_id<Id>;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
};

}  // namespace pathmill
