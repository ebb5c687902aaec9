// Draws routes and their steps as lines on the map.
#pragma once

#include <cstdint>

#include "io/networks/named_network.hpp"
#include "io/tables/shape.hpp"
#include "kernels/model/answer.hpp"

namespace pathmill {

// An edge follows its bends. Each point is joined to the next the short way round. A line that crosses the
// antimeridian is cut there, as RFC 7946 asks. Vertices without coordinates are left out.
class LineDrawer {
 public:
  // Borrows the network, which must have coordinates.
  explicit LineDrawer(const NamedNetwork& named) : named_(&named) {}

  // The steps from `first` up to `last` of a route, which may start and end within an edge.
  Shape draw(const Answer& route, std::size_t first, std::size_t last);
  Shape draw(RowId edge);

  // One step from end to end, with NaN for a vertex without coordinates.
  MapLine course(VertexId from, RowId edge, VertexId to) const;

  std::uint64_t incomplete_line_count() const { return incomplete_line_count_; }

 private:
  MapPoint place_of(VertexId vertex) const;
  Shape finish(MapLine line);

  const NamedNetwork* named_;
  std::uint64_t incomplete_line_count_ = 0;
};

}  // namespace pathmill
