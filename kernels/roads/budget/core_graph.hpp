#pragma once

#include "kernels/roads/budget/core_arcs.hpp"
#include "kernels/roads/budget/lagrangian_metric.hpp"
#include "kernels/roads/budget/search_graph.hpp"
#include "kernels/roads/hierarchy/lane_distances.hpp"

namespace pathmill {

// The Pareto core with the shortcuts up from the source and down to the target, and bounds in all lanes.
// Its vertices are the core's ranks, then the source's low ancestors by depth, then the target's.
class CoreGraph final : public SearchGraph {
 public:
  CoreGraph(const Hierarchy& hierarchy, const ParetoCore& core, const CoreArcs& arcs,
            const LagrangianMetric& lagrangian, InstructionSet instructions);

  std::size_t vertex_count() const override { return core_.top.size() + 2 * hierarchy_.height(); }
  const Multipliers& multipliers() const override { return lagrangian_.multipliers(); }
  std::optional<SearchEnds> start(Ends ends, Duration budget, Allowance& allowance) override;
  void append_arcs(SearchVertex tail, std::vector<SearchArc>& arcs) override;
  Potentials potential(SearchVertex vertex) override;
  void unpack(std::vector<Subpath>& stack, std::vector<RowId>& rows) override;

 private:
  // The ancestors of one end, and their bounds to the target.
  struct Chain {
    std::vector<Rank> low;  // from the end upward
    Rank entry{};           // the lowest in the core, if any
    IdVector<Depth, Rank> at;
    IdBuffer<Depth, Lanes> potential;
  };

  void follow(Chain& chain, Rank end);
  inline void measure_descent();
  inline void measure_ascent();
  void measure_portable(bool is_new_target);
  PATHMILL_AVX2 void measure_avx2(bool is_new_target);
  bool is_above_target(Rank rank) const;
  SearchVertex vertex_on(const Chain& chain, Rank rank) const;
  void append_subpaths(Shortcut shortcut, SearchVertex head, std::vector<SearchArc>& arcs) const;
  void append_descents(Rank from, std::vector<SearchArc>& arcs) const;

  const Hierarchy& hierarchy_;
  const ParetoCore& core_;
  const CoreArcs& arcs_;
  InstructionSet instructions_;
  LagrangianLanes lagrangian_;
  LaneDistances distances_;
  Rank target_ = no_id<Rank>;
  Chain ascent_;
  Chain descent_;
  SubpathUnpacker unpacker_;
};

}  // namespace pathmill
