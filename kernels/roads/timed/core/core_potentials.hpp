// Returns eight lower bounds on the way between one anchor and any vertex, as potentials for A*.
//
// Within the core they come from its hierarchy. A contracted vertex takes the least over the arcs that lead
// up from it, and over the way down to the anchor. Each is worked out when it is first asked for.
//
// Source: Strasser and Zeitz, "A Fast and Tight Heuristic for A* in Road Networks".
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/base/scratch_map.hpp"
#include "kernels/roads/hierarchy/lagrangian.hpp"
#include "kernels/roads/hierarchy/lane_distances.hpp"
#include "kernels/roads/timed/core/trip_arcs.hpp"

namespace pathmill::timed {

// Eight weightings of the core's arcs. The arcs below the core count with their least cost and time.
struct CoreMetric {
  LagrangianLanes lanes;
  bool counts_cost;
  LaneMetric shortcuts;  // empty if the core has no hierarchy

  [[gnu::always_inline]] void weigh(const CoreArc& arc, Lanes& weight) const {
    lanes.weigh({{counts_cost ? arc.least_cost : 0}, {arc.least_time}}, weight);
  }
};

class CorePotentials {
 public:
  using Direction = LaneDistances::Direction;

  CorePotentials(const TimedCore& core, InstructionSet instructions, Direction direction);

  // Borrows the metric. Keeps what it knows if both stay the same.
  void aim(const CoreMetric& metric, VertexId anchor) { aim(metric, std::span(&anchor, 1)); }
  // The bounds are then those for the nearest of the anchors.
  void aim(const CoreMetric& metric, std::span<const VertexId> anchors);

  [[gnu::always_inline]] const Lanes& at(CoreVertex vertex) {
    return core_.contains(vertex) ? within_core(vertex) : below_core(vertex);
  }
  const Lanes& at(VertexId vertex) { return at(core_.place[vertex]); }
  // For a search of these arcs alone, whose goals are the anchors.
  [[gnu::always_inline]] const Lanes& at(CoreVertex vertex, const TripArcs& arcs) {
    return arcs.leads_up(vertex) ? at(vertex) : downward_[slot_[vertex]];
  }

 private:
  enum class Slot : std::uint32_t {};

  [[gnu::always_inline]] const Lanes& within_core(CoreVertex vertex) {
    return distances_ ? distances_->at(id_at<VertexId>(index_of(vertex))) : nothing_;
  }
  const Lanes& below_core(CoreVertex vertex);
  Slot slot_of(CoreVertex vertex);
  inline void climb();
  void climb_portable();
  PATHMILL_AVX2 void climb_avx2();
  inline void resolve(CoreVertex vertex);
  void resolve_portable(CoreVertex vertex);
  PATHMILL_AVX2 void resolve_avx2(CoreVertex vertex);

  Lanes nothing_{};
  const TimedCore& core_;
  InstructionSet instructions_;
  Direction direction_;
  const CoreAdjacency& anchor_side_;
  const CoreAdjacency& vertex_side_;
  const CoreMetric* metric_ = nullptr;
  std::vector<VertexId> anchors_;
  std::optional<LaneDistances> distances_;
  ScratchMap<CoreVertex, Slot> slot_;
  IdBuffer<Slot, Lanes> downward_;  // the ways down to the anchor
  IdBuffer<Slot, Lanes> lengths_;   // all ways, where that is known
  IdVector<Slot, std::uint8_t> is_known_;
  Heap<std::uint32_t> lowest_first_;
  std::vector<LaneDistances::Anchor> entries_;
};

}  // namespace pathmill::timed
