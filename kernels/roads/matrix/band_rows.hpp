// The lengths between one rank and its ancestors at a band of depths, as the sweep of many pairs holds them.
// A length is two weights and the hops, which compare in that order. There are two forms with one interface.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <limits>
#include <tuple>

namespace pathmill {

// The vectors of a processor whose registers have this many bytes.
template <std::size_t Bytes>
struct BandVectors {
  // NOLINTBEGIN(modernize-use-using): an alias would lose the attribute
  typedef double Reals __attribute__((vector_size(Bytes)));
  typedef std::uint64_t Words __attribute__((vector_size(Bytes)));
  // NOLINTEND(modernize-use-using)
  static constexpr std::size_t lanes = Bytes / sizeof(double);
};

// All three in one word, so that one addition and one minimum handle them. The top bit of each field is a
// guard. While no length has one set, no sum of two can carry into the next field.
struct PackedLength {
  static constexpr unsigned bits = 61;
  static constexpr std::uint64_t unreachable = std::uint64_t{1} << bits;
  // Words are compared as doubles, which is one instruction. Every climb starts at this length, so that none
  // is subnormal, which a process may have asked to be taken for 0.
  static constexpr std::uint64_t start = std::uint64_t{1} << 52;

  std::uint64_t word = unreachable;
};

template <std::size_t Bytes>
struct alignas(64) PackedRow {
  using Length = PackedLength;
  using Reals = typename BandVectors<Bytes>::Reals;
  using Words = typename BandVectors<Bytes>::Words;
  static constexpr std::size_t width = 16;
  static constexpr std::size_t lanes = BandVectors<Bytes>::lanes;

  [[gnu::always_inline]] void clear() {
#pragma GCC unroll 8
    for (Words& part : parts) part = Words{} + Length::unreachable;
  }
  [[gnu::always_inline]] void start_at(std::size_t lane) {
    parts[lane / lanes][lane % lanes] = Length::start;
  }
  [[gnu::always_inline]] void shorten(const PackedRow& above, Length shortcut) {
#pragma GCC unroll 8
    for (std::size_t part = 0; part < width / lanes; ++part)
      lower(parts[part], above.parts[part] + shortcut.word);
  }
  // Lowers `best` to the least sum of the two rows in the first `count` lanes.
  [[gnu::always_inline]] void meet(const PackedRow& other, std::size_t count, Length& best) const {
    Words least = Words{} + best.word;
#pragma GCC unroll 8
    for (std::size_t part = 0; part < width / lanes; ++part) {
      Words mask;
      std::memcpy(&mask, masks.data() + width - count + part * lanes, sizeof mask);
      lower(least, parts[part] + other.parts[part] + mask);
    }
#pragma GCC unroll 4
    for (std::size_t lane = 0; lane < lanes; ++lane)
      best.word = least[lane] < best.word ? least[lane] : best.word;
  }
  [[gnu::always_inline]] void note_bits(Words& seen) const {
#pragma GCC unroll 8
    for (const Words& part : parts) seen |= part;
  }

  Words parts[width / lanes];  // std::array would drop the vector attribute

 private:
  static constexpr auto masks = [] {
    std::array<std::uint64_t, 2 * width> words{};
    for (std::size_t lane = width; lane < words.size(); ++lane) words[lane] = Length::unreachable;
    return words;
  }();

  [[gnu::always_inline]] static void lower(Words& known, const Words& other) {
    const auto a = reinterpret_cast<Reals>(known);
    const auto b = reinterpret_cast<Reals>(other);
    known = reinterpret_cast<Words>(a < b ? a : b);
  }
};

// For weights that are fractions, or too large to share a word.
struct WideLength {
  double first = std::numeric_limits<double>::infinity();
  double second = 0;
  double hops = 0;
};

template <std::size_t Bytes>
struct alignas(64) WideRow {
  using Length = WideLength;
  using Reals = typename BandVectors<Bytes>::Reals;
  using Words = typename BandVectors<Bytes>::Words;
  static constexpr std::size_t width = 8;
  static constexpr std::size_t lanes = BandVectors<Bytes>::lanes;

  struct Part {
    Reals first;
    Reals second;
    Reals hops;

    [[gnu::always_inline]] void lower(const Part& other) {
      const auto is_less = (other.first < first) |
                           ((other.first == first) &
                            ((other.second < second) | ((other.second == second) & (other.hops < hops))));
      first = other.first < first ? other.first : first;
      second = is_less ? other.second : second;
      hops = is_less ? other.hops : hops;
    }
  };

  [[gnu::always_inline]] void clear() {
#pragma GCC unroll 4
    for (Part& part : parts) part = {Reals{} + Length().first, Reals{}, Reals{}};
  }
  [[gnu::always_inline]] void start_at(std::size_t lane) { parts[lane / lanes].first[lane % lanes] = 0; }
  [[gnu::always_inline]] void shorten(const WideRow& above, const Length& shortcut) {
#pragma GCC unroll 4
    for (std::size_t part = 0; part < parts.size(); ++part) {
      const Part& from = above.parts[part];
      parts[part].lower(
          {from.first + shortcut.first, from.second + shortcut.second, from.hops + shortcut.hops});
    }
  }
  [[gnu::always_inline]] void meet(const WideRow& other, std::size_t count, Length& best) const {
    Part least{Reals{} + best.first, Reals{} + best.second, Reals{} + best.hops};
#pragma GCC unroll 4
    for (std::size_t part = 0; part < parts.size(); ++part) {
      Reals mask;
      std::memcpy(&mask, masks.data() + width - count + part * lanes, sizeof mask);
      const Part& up = parts[part];
      const Part& down = other.parts[part];
      least.lower({up.first + down.first + mask, up.second + down.second, up.hops + down.hops});
    }
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const Length found{least.first[lane], least.second[lane], least.hops[lane]};
      if (found.first <= best.first &&
          std::tie(found.first, found.second, found.hops) < std::tie(best.first, best.second, best.hops))
        best = found;
    }
  }
  void note_bits(Words& /*seen*/) const {}

  std::array<Part, width / lanes> parts;

 private:
  static constexpr auto masks = [] {
    std::array<double, 2 * width> reals{};
    for (std::size_t lane = width; lane < reals.size(); ++lane) reals[lane] = Length().first;
    return reals;
  }();
};

}  // namespace pathmill
