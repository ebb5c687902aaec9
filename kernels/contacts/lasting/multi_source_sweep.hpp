// Returns whom each of 256 origins reaches, as a bit for each, in one pass over time.
//
// Each person holds intervals with the set of origins that leave them active then, and the earliest interval
// with news is passed on first. Origins that have come to the same people cost no more than one. A pass over
// all walks bounds the chains from above. One in which nobody takes an origin's bit after passing it on
// follows only chains, and bounds them from below.
//
// Then, Kaufmann, Chirigati, Hoang-Vu, Pham, Kemper, Neumann and Vo, "The more the merrier: efficient
// multi-source graph traversal".
#pragma once

#include <array>
#include <bit>
#include <span>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/base/scratch_map.hpp"
#include "kernels/contacts/lasting/transmission_graph.hpp"

namespace pathmill {

// A set of the origins of one sweep.
class OriginSet {
 public:
  static constexpr std::size_t capacity = 256;

  static OriginSet of(std::size_t origin) {
    OriginSet set;
    set.words_[origin / 64] = std::uint64_t{1} << origin % 64;
    return set;
  }

  bool has(std::size_t origin) const { return (words_[origin / 64] >> origin % 64 & 1) != 0; }
  bool is_empty() const { return (words_[0] | words_[1] | words_[2] | words_[3]) == 0; }
  std::uint32_t size() const {
    int count = 0;
    for (const std::uint64_t word : words_) count += std::popcount(word);
    return static_cast<std::uint32_t>(count);
  }
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t at = 0; at < words_.size(); ++at) {
      for (std::uint64_t word = words_[at]; word != 0; word &= word - 1)
        visit(64 * at + static_cast<std::size_t>(std::countr_zero(word)));
    }
  }

  OriginSet& operator|=(const OriginSet& other) {
    for (std::size_t at = 0; at < words_.size(); ++at) words_[at] |= other.words_[at];
    return *this;
  }
  friend OriginSet operator|(OriginSet a, const OriginSet& b) { return a |= b; }
  friend OriginSet operator-(OriginSet a, const OriginSet& b) {
    for (std::size_t at = 0; at < a.words_.size(); ++at) a.words_[at] &= ~b.words_[at];
    return a;
  }
  friend bool operator==(const OriginSet& a, const OriginSet& b) { return ((a - b) | (b - a)).is_empty(); }

 private:
  std::array<std::uint64_t, capacity / 64> words_{};
};

class MultiSourceSweep {
 public:
  enum class Follow : std::uint8_t { all_walks, some_chains };

  explicit MultiSourceSweep(std::size_t person_count) : position_(person_count, 0) {}

  // The graph's two ends are no_id. It knows no limit on the hops.
  void run(const TransmissionGraph& graph, std::span<const VertexId> origins, Follow follow,
           Allowance& allowance);

  // Everyone who is reached, and perhaps others.
  const std::vector<VertexId>& people() const { return position_.touched(); }
  OriginSet origins_of(VertexId person) const {
    return position_[person] == 0 ? OriginSet() : states_[position_[person] - 1].reached;
  }

 private:
  struct Segment {
    TickRange active;
    OriginSet known;
    OriginSet fresh;  // not yet passed on
  };
  struct State {
    OriginSet reached;
    OriginSet refused;
    Tick due = last_tick;           // the start of the first fresh segment
    std::vector<Segment> segments;  // disjoint, and in the order of time
  };
  struct Due {
    Tick tick;
    VertexId person;
    bool operator<(const Due& other) const {
      return tick != other.tick ? tick < other.tick : person < other.person;
    }
  };

  State& state_of(VertexId person);
  OriginSet activate(VertexId person, State& state, TickRange active, const OriginSet& origins);
  OriginSet rewrite(State& state, std::size_t first, TickRange active, const OriginSet& origins);
  Segment take_fresh(VertexId person);

  ScratchMap<VertexId, std::uint32_t> position_;  // in states_, counted from 1
  std::vector<State> states_;
  Heap<Due> queue_;
  Tick now_ = 0;
  std::vector<Segment> rewritten_;
  std::size_t segment_count_ = 0;
};

}  // namespace pathmill
