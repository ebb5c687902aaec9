// The blends' distances to a trip's target, for the schedules that cost at most some ceiling.
//
// A backward search carries all eight lanes, each the least over the ways found. It weighs an arc only within
// the interval in which the trip can use it, which is much shorter than a forecast's hours. It ignores a way
// that, with the bound on the way from the source, exceeds the ceiling or the deadline in any lane. Neither
// rule can lose a schedule within the ceiling: once a vertex's lanes are no more than the rest of that
// schedule weighs, the schedule's arc into the vertex passes both.
#pragma once

#include "kernels/timed/bounds/scope.hpp"

namespace pathmill::timed {

class BlendBounds {
 public:
  BlendBounds(const TimedGraph& graph, const Outlook& outlook, Scope& scope);

  // False if the allowance ran out.
  [[nodiscard]] bool build(Cost ceiling, Allowance& allowance);

  // Null for a vertex on no schedule within the ceiling.
  const Lanes* lanes_at(VertexId vertex) const {
    const Place place = place_[vertex];
    return place == no_id<Place> || stops_[place].ahead[0] == unreached ? nullptr : &stops_[place].ahead;
  }
  std::size_t size() const { return stops_.size(); }
  std::size_t bytes() const {
    return 2 * stops_.size() * (sizeof(Stop) + sizeof(std::uint64_t) + sizeof(VertexId));
  }

 private:
  enum class Place : std::uint32_t {};
  struct Stop {
    Lanes ahead;
    Lanes behind;
  };
  static constexpr std::uint32_t unreached = Lanes::far + 1;

  Place place_of(VertexId vertex);
  inline bool run(Allowance& allowance);
  inline void relax(const Lanes& ahead, Instant latest, const TimedArc& arc);
  bool run_portable(Allowance& allowance);
  PATHMILL_AVX2 bool run_avx2(Allowance& allowance);

  const TimedGraph& graph_;
  const Blends& blends_;
  InstructionSet instructions_;
  Scope& scope_;
  Lanes limit_{};
  // In a thin corridor the lanes agree, and the order of one suits all. Where they prove not to, the search
  // turns wary and queues a vertex by the least lane that improved, which each visit then makes final.
  std::size_t key_lane_ = 0;
  bool is_wary_ = false;
  ScratchMap<VertexId, Place> place_;
  IdBuffer<Place, Stop> stops_;
  IdVector<Place, std::uint32_t> queued_at_;
  Heap<std::uint64_t> queue_;  // a key, then a place
};

}  // namespace pathmill::timed
