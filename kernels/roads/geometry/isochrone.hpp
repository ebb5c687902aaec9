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
#include "kernels/roads/geometry/polylines.hpp"

namespace pathmill {

using Ring = std::vector<std::array<double, 2>>;  // longitude and latitude; its last point is its first
using Polygon = std::vector<Ring>;  // the outline counterclockwise, and then the holes clockwise

// The part of an edge from the share `start` to `end`, counted from `tail`.
struct DrivenPart {
  RowId row;
  VertexId tail;
  double start;
  double end;
};

// Borrows the network, which must have edges and coordinates, and the lines that its edges follow.
class IsochroneDrawer {
 public:
  IsochroneDrawer(const Network& network, const Polylines& lines);

  // Cut at the antimeridian. Vertices without coordinates are left out. An edge between two reached vertices
  // is driven whole, unless `parts` has it.
  std::vector<Polygon> draw(std::span<const VertexId> reached, std::vector<DrivenPart> parts);

 private:
  Ring course_of(const DrivenPart& part) const;  // empty if an end has no coordinates

  const Network& network_;
  const Polylines& lines_;
  Topology topology_;
  std::vector<VertexId> by_latitude_;
  std::vector<bool> is_reached_;
};

}  // namespace pathmill
