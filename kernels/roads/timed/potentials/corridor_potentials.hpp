// Returns the Lagrangian distances to a trip's target, for the schedules that cost at most some ceiling.
//
// A label-correcting backward search carries all eight lanes, each the least over the paths found. It weighs
// an arc only within the interval in which the trip can use it, which is much shorter than a customisation's
// hours. It ignores a path that, with the bound on the path from the source, exceeds the ceiling or the
// deadline in any lane. Neither rule can lose a schedule within the ceiling: once a vertex's lanes are no
// more than the rest of that schedule weighs, the schedule's arc into the vertex passes both.
//
// Source, for weights by the interval of use: Werner and Zeitz, "Combining Predicted and Live Traffic with
// Time-Dependent A* Potentials".
#pragma once

#include "kernels/roads/timed/potentials/search_space.hpp"

namespace pathmill::timed {

class CorridorPotentials {
 public:
  CorridorPotentials(const TimedGraph& graph, const Preprocessing& preprocessing, SearchSpace& space);

  // False if the allowance ran out.
  [[nodiscard]] bool build(Cost ceiling, Allowance& allowance);

  // Null for a vertex on no schedule within the ceiling.
  const Lanes* lanes_at(VertexId vertex) const {
    const Slot slot = slot_[vertex];
    return slot == no_id<Slot> || visits_[slot].ahead[0] == unreached ? nullptr : &visits_[slot].ahead;
  }
  std::size_t size() const { return visits_.size(); }
  std::size_t bytes() const {
    return 2 * visits_.size() * (sizeof(Visit) + sizeof(std::uint64_t) + sizeof(VertexId));
  }

 private:
  enum class Slot : std::uint32_t {};
  struct Visit {
    Lanes ahead;
    Lanes behind;
  };
  static constexpr std::uint32_t unreached = Lanes::far + 1;

  Slot slot_of(VertexId vertex);
  inline bool run(Allowance& allowance);
  inline void relax(const Lanes& ahead, Instant latest, const TimedArc& arc);
  bool run_portable(Allowance& allowance);
  PATHMILL_AVX2 bool run_avx2(Allowance& allowance);

  const TimedGraph& graph_;
  const LagrangianLanes& lagrangian_;
  InstructionSet instructions_;
  SearchSpace& space_;
  Lanes limit_{};
  // In a thin corridor the lanes agree, and the order of one suits all. Where they prove not to, the search
  // turns label-setting: it queues a vertex by the least lane that improved, which each visit then makes
  // final.
  std::size_t key_lane_ = 0;
  bool is_label_setting_ = false;
  ScratchMap<VertexId, Slot> slot_;
  IdBuffer<Slot, Visit> visits_;
  IdVector<Slot, std::uint32_t> queued_at_;
  Heap<std::uint64_t> queue_;  // a key, then a slot
};

}  // namespace pathmill::timed
