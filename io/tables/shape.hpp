// Where a row of a table lies on the map.
#pragma once

#include <vector>

#include "kernels/roads/geometry/polylines.hpp"

namespace pathmill {

// At most one member is filled. Neither is for a row without a place.
struct Shape {
  std::vector<MapLine> lines = {};  // one, unless it is cut at the antimeridian
  // Each is a closed outline, counterclockwise, and then its holes.
  std::vector<std::vector<MapLine>> areas = {};
};

}  // namespace pathmill
