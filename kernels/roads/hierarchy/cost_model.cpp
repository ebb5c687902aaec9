#include "kernels/roads/hierarchy/cost_model.hpp"

#include <algorithm>
#include <vector>

namespace pathmill::cost_model {

double hierarchy(const Topology& topology, double per_vertex) {
  constexpr std::size_t samples = 256;
  constexpr double road_neighbours = 3;
  const std::size_t count = topology.vertex_count();
  std::vector<VertexId> heads;
  double neighbours = 0;
  for (std::size_t sample = 0; sample < samples && count > 0; ++sample) {
    heads.clear();
    for (const Adjacency* side : {&topology.out, &topology.in}) {
      for (const ArcId arc : side->arcs(id_at<VertexId>(sample * count / samples)))
        heads.push_back(side->head[arc]);
    }
    std::sort(heads.begin(), heads.end());
    // A depot that is joined to thousands is one more separator, not a sign of density.
    neighbours += std::min(4 * road_neighbours,
                           static_cast<double>(std::unique(heads.begin(), heads.end()) - heads.begin()));
  }
  const double density = std::max(1.0, neighbours / samples / road_neighbours);
  return (order_per_vertex + per_vertex) * static_cast<double>(count) * density * density;
}

}  // namespace pathmill::cost_model
