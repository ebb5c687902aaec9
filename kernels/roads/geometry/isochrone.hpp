// Returns the area of a set of reached vertices, as polygons that are valid by the Simple Features rules.
//
// The vertices and the edges between them are drawn on a grid, which is widened by about an edge's length
// wherever that covers no other vertex. The outlines of the filled cells cannot cross, and no two cells touch
// at a corner alone, so the rings are simple and disjoint by construction.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "kernels/base/topology.hpp"

namespace pathmill {

using Ring = std::vector<std::array<double, 2>>;  // longitude and latitude; its last point is its first
using Polygon = std::vector<Ring>;  // the outline counterclockwise, and then the holes clockwise

// Borrows the network, which must have edges and coordinates.
class IsochroneDrawer {
 public:
  explicit IsochroneDrawer(const Network& network);

  // Cut at the antimeridian. Vertices without coordinates are left out.
  std::vector<Polygon> draw(std::span<const VertexId> reached);

 private:
  const Network& network_;
  Topology topology_;
  std::vector<VertexId> by_latitude_;
  std::vector<bool> is_reached_;
};

}  // namespace pathmill
