// The Pareto core with both ends joined to it, as the graph of a label search, with bounds in all lanes.
#pragma once

#include "kernels/roads/budget/core_arcs.hpp"
#include "kernels/roads/budget/core_bounds.hpp"
#include "kernels/roads/budget/lagrangian_metric.hpp"

namespace pathmill {

class CoreGraph final : public SearchGraph {
 public:
  // Borrows its arguments.
  CoreGraph(const EliminationTree& hierarchy, const ParetoCore& core, const CoreArcs& arcs,
            const LagrangianMetric& lagrangian, InstructionSet instructions);

  std::size_t vertex_count() const override { return ends_.vertex_count(); }
  const Multipliers& multipliers() const override { return bounds_.weigher().lagrangian.multipliers(); }
  std::optional<SearchEnds> start(Ends ends, Duration budget, Allowance& allowance) override;
  void append_arcs(SearchVertex tail, std::vector<SearchArc>& arcs) override;
  Potentials potential(SearchVertex vertex) override;
  void unpack(std::vector<Subpath>& stack, std::vector<RowId>& rows) override;

 private:
  const ParetoCore& core_;
  const CoreArcs& arcs_;
  CoreEnds ends_;
  CoreBounds<LagrangianWeigher> bounds_;
  SubpathUnpacker unpacker_;
};

}  // namespace pathmill
