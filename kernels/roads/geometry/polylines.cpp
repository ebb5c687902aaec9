#include "kernels/roads/geometry/polylines.hpp"

#include <cmath>

#include "kernels/model/network.hpp"
#include "kernels/roads/geometry/segment_tree.hpp"

namespace pathmill {

MapLine bends_from(VertexId start, RowId edge, const EdgeTable& edges, const Polylines& lines) {
  const std::span<const MapPoint> bends = lines.bends(index_of(edge));
  return edges.source[edge] == start ? MapLine(bends.begin(), bends.end())
                                     : MapLine(bends.rbegin(), bends.rend());
}

double metres_between(MapPoint one, MapPoint other) {
  const SpherePoint from = on_unit_sphere(one.lon, one.lat);
  const SpherePoint to = on_unit_sphere(other.lon, other.lat);
  const double chord = std::hypot(from[0] - to[0], from[1] - to[1], from[2] - to[2]);
  return metres_of_chord(chord * chord);
}

std::vector<double> metres_along(std::span<const MapPoint> line) {
  std::vector<double> metres(line.size());
  for (std::size_t at = 1; at < line.size(); ++at)
    metres[at] = metres[at - 1] + metres_between(line[at - 1], line[at]);
  return metres;
}

}  // namespace pathmill
