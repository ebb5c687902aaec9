// The network itself as the graph of a label search, with bounds from two backward searches that stop at the
// source. It needs no preparation.
#pragma once

#include "kernels/roads/budget/backward_finder.hpp"
#include "kernels/roads/budget/search_graph.hpp"

namespace pathmill {

class PlainGraph final : public SearchGraph {
 public:
  // Before each call of start(), `fastest` must have found the route between the same ends.
  PlainGraph(const Topology& topology, const EdgeWeights& weights, const BackwardFinder& fastest)
      : topology_(topology), weights_(weights), fastest_(fastest) {}

  std::size_t vertex_count() const override { return topology_.vertex_count(); }
  const Multipliers& multipliers() const override { return multipliers_; }
  std::optional<SearchEnds> start(Ends ends, Duration budget, Allowance& allowance) override;
  void append_arcs(SearchVertex tail, std::vector<SearchArc>& arcs) override;
  Potentials potential(SearchVertex vertex) override;
  void unpack(std::vector<Subpath>& stack, std::vector<RowId>& rows) override;

 private:
  static SearchVertex search_vertex(VertexId vertex) { return id_at<SearchVertex>(index_of(vertex)); }
  bool is_usable(VertexId vertex) const {
    return !is_cut_ || in_time_.distance(vertex) < DistanceSearch::unreached;
  }

  const Topology& topology_;
  const EdgeWeights& weights_;
  const BackwardFinder& fastest_;
  Multipliers multipliers_;
  DistanceSearch by_cost_;
  DistanceSearch in_time_;  // from the source, to the vertices that a route within the budget may use
  bool is_cut_ = false;
};

}  // namespace pathmill
