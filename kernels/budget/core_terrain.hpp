#pragma once

#include "kernels/budget/blend_metric.hpp"
#include "kernels/budget/core_arcs.hpp"
#include "kernels/budget/terrain.hpp"
#include "kernels/hierarchy/lane_distances.hpp"

namespace pathmill {

// The Pareto core with the ways up from the source and down to the target, and bounds in all lanes.
// Its places are the core's ranks, then the source's low ancestors by depth, then the target's.
class CoreTerrain final : public Terrain {
 public:
  CoreTerrain(const Hierarchy& hierarchy, const ParetoCore& core, const CoreArcs& arcs,
              const BlendMetric& blends, InstructionSet instructions);

  std::size_t place_count() const override { return core_.top.size() + 2 * hierarchy_.height(); }
  const Slopes& slopes() const override { return blends_.setting().slopes; }
  std::optional<PlacedEnds> aim(Ends ends, Duration budget, Allowance& allowance) override;
  void append_arcs(Place tail, std::vector<TerrainArc>& arcs) override;
  ToGo to_go(Place place) override;
  void unpack(std::vector<Piece>& stack, std::vector<RowId>& rows) const override;

 private:
  // The ancestors of one end, and their bounds to the target.
  struct Chain {
    std::vector<Rank> low;  // from the end upward
    Rank entry{};           // the lowest in the core, if any
    IdVector<Depth, Rank> at;
    IdBuffer<Depth, Lanes> to_go;
  };

  void follow(Chain& chain, Rank end);
  inline void measure_descent();
  inline void measure_ascent();
  void measure_portable(bool is_new_target);
  PATHMILL_AVX2 void measure_avx2(bool is_new_target);
  bool is_above_target(Rank rank) const;
  Place place_on(const Chain& chain, Rank rank) const;
  void append_pieces(Way way, Place head, std::vector<TerrainArc>& arcs) const;
  void append_descents(Rank from, std::vector<TerrainArc>& arcs) const;

  const Hierarchy& hierarchy_;
  const ParetoCore& core_;
  const CoreArcs& arcs_;
  const BlendMetric& blends_;
  InstructionSet instructions_;
  LaneRounder rounder_;
  ToGo units_per_step_{};
  LaneDistances distances_;
  Rank target_ = no_id<Rank>;
  Chain ascent_;
  Chain descent_;
};

}  // namespace pathmill
