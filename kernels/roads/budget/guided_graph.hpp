// The network without the edges that one row may not use, with bounds from the hierarchy of the whole
// network.
//
// Closing edges only makes routes longer, so those bounds still hold, and they are close wherever the closed
// edges can be passed by short detours. An edge is tested only when a search comes to it. So a row with a
// filter of its own costs neither a customisation nor a pass over the network.
//
// Source: Strasser and Zeitz, "A Fast and Tight Heuristic for A* in Road Networks".
#pragma once

#include <functional>

#include "kernels/base/edge_weights.hpp"
#include "kernels/roads/budget/search_graph.hpp"
#include "kernels/roads/hierarchy/lane_distances.hpp"

namespace pathmill {

// The lanes of a LagrangianMetric for the whole hierarchy. They are rounded edge by edge, unlike those of the
// core, so they are consistent potentials on the network itself.
struct GuidingBounds {
  Hierarchy hierarchy;
  LagrangianLanes::Setting setting;
  LaneMetric lanes;
};

LaneMetric customise_guiding_lanes(const Hierarchy& hierarchy, const Topology& topology,
                                   const EdgeWeights& weights, const LagrangianLanes::Setting& setting,
                                   InstructionSet instructions);

using RowFilter = std::function<bool(RowId)>;  // true for a row that is closed

class GuidedGraph final : public SearchGraph {
 public:
  // Borrows its arguments.
  GuidedGraph(const Topology& topology, const EdgeWeights& weights, const GuidingBounds& bounds,
              InstructionSet instructions);

  void close(RowFilter is_closed) { is_closed_ = std::move(is_closed); }
  bool is_open(const Route& route) const;
  // Whether closed edges fence the target in. A search from the source would see the whole network before it
  // learnt that. It looks only at the target's surroundings, and so may miss a long fence.
  bool is_cut_off(Ends ends) const;

  std::size_t vertex_count() const override { return topology_.vertex_count(); }
  const Multipliers& multipliers() const override { return lagrangian_.multipliers(); }
  std::optional<SearchEnds> start(Ends ends, Duration budget, Allowance& allowance) override;
  void append_arcs(SearchVertex tail, std::vector<SearchArc>& arcs) override;
  Potentials potential(SearchVertex vertex) override;
  void unpack(std::vector<Subpath>& stack, std::vector<RowId>& rows) override;

 private:
  bool is_usable(RowId row) const { return weights_.totals[row].cost.is_finite() && !is_closed_(row); }

  const Topology& topology_;
  const EdgeWeights& weights_;
  std::size_t height_;
  LagrangianLanes lagrangian_;
  LaneDistances distances_;
  RowFilter is_closed_;
};

}  // namespace pathmill
