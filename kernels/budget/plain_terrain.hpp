#pragma once

#include "kernels/budget/backward_finder.hpp"
#include "kernels/budget/terrain.hpp"

namespace pathmill {

// The network itself, with bounds from two backward searches that stop at the source. It needs no index.
class PlainTerrain final : public Terrain {
 public:
  // Before each call of aim(), `fastest` must have found the route between the same ends.
  PlainTerrain(const Topology& topology, const EdgeWeights& weights, const BackwardFinder& fastest)
      : topology_(topology),
        weights_(weights),
        fastest_(fastest),
        by_cost_(topology, weights),
        in_time_(topology, weights) {}

  std::size_t place_count() const override { return topology_.vertex_count(); }
  const Slopes& slopes() const override { return slopes_; }
  std::optional<PlacedEnds> aim(Ends ends, Duration budget, Allowance& allowance) override;
  void append_arcs(Place tail, std::vector<TerrainArc>& arcs) override;
  ToGo to_go(Place place) override;
  void unpack(std::vector<Piece>& stack, std::vector<RowId>& rows) const override;

 private:
  static Place place_of(VertexId vertex) { return id_at<Place>(index_of(vertex)); }
  bool cut_to_budget(VertexId source, Duration budget, Allowance& allowance);
  bool is_usable(VertexId vertex) const { return !is_cut_ || in_time_.is_settled(vertex); }

  const Topology& topology_;
  const EdgeWeights& weights_;
  const BackwardFinder& fastest_;
  Slopes slopes_;
  Dijkstra by_cost_;
  Dijkstra in_time_;  // from the source, to the vertices that a route within the budget may use
  bool is_cut_ = false;
};

}  // namespace pathmill
