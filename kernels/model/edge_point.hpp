// Where a coordinate has snapped to under `--snap edge`.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "kernels/model/ids.hpp"

namespace pathmill {

// A place strictly between two neighbouring vertices, where trips start or end. In a batch, point i has the
// VertexId that follows the network's last vertex by i + 1.
struct EdgePoint {
  VertexId from{};
  VertexId to{};
  double position = 0;      // the share of the way from `from` to `to`
  std::vector<RowId> rows;  // those between the two vertices, in either direction, on which the place lies

  VertexId nearer_end() const { return position <= 0.5 ? from : to; }
  // The share of the edge that lies between `end` and the place.
  double share_from(VertexId end) const { return end == from ? position : 1 - position; }
};

// Null for a vertex of the network, and for no_id.
inline const EdgePoint* point_at(VertexId place, std::size_t vertex_count,
                                 std::span<const EdgePoint> points) {
  const std::size_t index = index_of(place);
  return index >= vertex_count && index - vertex_count < points.size() ? &points[index - vertex_count]
                                                                       : nullptr;
}

}  // namespace pathmill
