#pragma once

#include "kernels/budget/terrain.hpp"
#include "kernels/graph/dijkstra.hpp"

namespace pathmill {

// The network itself, with bounds from two backward searches that stop at the source. It needs no index.
class PlainTerrain final : public Terrain {
 public:
  PlainTerrain(const Topology& topology, const EdgeWeights& weights)
      : topology_(topology), weights_(weights), by_cost_(topology, weights), by_time_(topology, weights) {}

  std::size_t place_count() const override { return topology_.vertex_count(); }
  const Slopes& slopes() const override { return slopes_; }
  std::optional<PlacedEnds> aim(Ends ends, Allowance& allowance) override;
  void append_arcs(Place tail, std::vector<TerrainArc>& arcs) override;
  ToGo to_go(Place place) override;
  void unpack(std::vector<Piece>& stack, std::vector<RowId>& rows) const override;

 private:
  static Place place_of(VertexId vertex) { return id_at<Place>(index_of(vertex)); }

  const Topology& topology_;
  const EdgeWeights& weights_;
  Slopes slopes_;
  Dijkstra by_cost_;
  Dijkstra by_time_;
};

}  // namespace pathmill
