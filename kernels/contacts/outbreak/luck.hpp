// The random numbers of an outbreak. Each is a function of a key that says what it decides, and not of the
// order in which it is asked for. So two scenarios with one seed have common random numbers.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/model/ids.hpp"
#include "kernels/model/support/random.hpp"

namespace pathmill {

class Luck {
 public:
  // What a run decides besides the contacts.
  enum class Topic : std::uint8_t { start, latent, infectious, detection, tracing };

  explicit Luck(std::uint64_t key = 0) : key_(key) {}

  // Independent numbers for each `part`.
  Luck of(std::uint64_t part) const { return Luck(Random(key_ ^ part).bits()); }
  Luck of(Topic topic, VertexId person = {}) const {
    return of((std::uint64_t{index_of(topic)} + 1) << 48 | index_of(person));
  }

  Random numbers(std::uint64_t position = 0) const { return Random(key_ + position * 0xd1342543de82ef95); }

  // A probability, as the greatest toss that wins.
  struct Odds {
    std::int32_t greatest = -1;

    static Odds of(double probability) {
      // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is never negative, and lround is a slow call
      const auto rounded = static_cast<std::int64_t>((probability < 1 ? probability : 1) * 0x1p31 + 0.5);
      return {static_cast<std::int32_t>(rounded - 1)};
    }
  };

  // Turns a position, or a vector of them, into its number below 2^31. The multipliers are those of a
  // low-bias integer hash from Chris Wellons's hash prospector.
  template <class Words>
  [[gnu::always_inline]] void toss(Words& word) const {
    word += static_cast<std::uint32_t>(key_);
    word = (word ^ word >> 16) * 0x21f0aaadU ^ static_cast<std::uint32_t>(key_ >> 32);
    word = (word ^ word >> 15) * 0x735a2d97U >> 1;
  }
  bool wins(std::size_t position, Odds odds) const {
    auto word = static_cast<std::uint32_t>(position);
    toss(word);
    return static_cast<std::int32_t>(word) <= odds.greatest;
  }
  // The luck that tosses at position 0 what this one does at `position`.
  Luck from(std::uint64_t position) const {
    return Luck((key_ >> 32 << 32) | ((key_ + position) & 0xffffffff));
  }

 private:
  std::uint64_t key_;
};

}  // namespace pathmill
