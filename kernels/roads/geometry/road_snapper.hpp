// Returns the place nearest to a point on the earth where a trip can really start and end.
//
// That is not on a motorway, in a tunnel or on a ferry, as the edge columns `highway`, `tunnel` and `ferry`
// tell. Nor is it in a small strongly connected component, such as a car park that no road joins, if a larger
// one is near. Closed edges count as open, so that a closure leaves a customer without a route and does not
// move them.
//
// For `--snap nearest` none of that applies: any vertex serves that an open edge leaves or enters.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "kernels/model/edge_point.hpp"
#include "kernels/model/network.hpp"
#include "kernels/roads/geometry/polylines.hpp"
#include "kernels/roads/geometry/segment_tree.hpp"

namespace pathmill {

inline constexpr std::uint32_t large_component = 1000;  // vertices
inline constexpr double near_metres = 1000;

// Whether trips start at a place, end there, or both.
enum class SnapUse : std::uint8_t { departure, arrival, both };

class RoadSnapper {
 public:
  enum class Onto : bool { vertices, edges };

  // A place by its number: a vertex, or a stretch of road between two.
  struct Hit {
    std::uint32_t number = 0;
    std::uint32_t steps = 0;  // along the stretch, of steps_in_an_edge
    double metres = 0;
  };
  static constexpr std::uint32_t steps_in_an_edge = 10'000;

  // An edge that has a line follows it, and any other is straight.
  RoadSnapper(const Network& network, Onto onto, const Polylines& lines = {});
  // Snaps to the nearest vertex that an open edge leaves, enters or both, on whatever road.
  RoadSnapper(const Network& network, SnapUse use);

  // Nothing if the network has no such place. Calls may run concurrently.
  std::optional<Hit> find(double lon, double lat) const;

  VertexId vertex_at(const Hit& hit) const;  // no_id between two vertices
  EdgePoint point_at(const Hit& hit) const;

 private:
  struct Stretch {
    VertexId from;
    VertexId to;
    std::uint32_t first_row;  // in rows_
    std::uint32_t last_row;
  };

  // A straight part of a stretch, with the shares of the stretch's length at which it starts and ends.
  struct Piece {
    std::uint32_t stretch;
    double start;
    double end;
  };

  void add_stretches(const EdgeTable& edges, std::vector<RowId> rows, const Polylines& lines);
  std::vector<RatedSegment> cut_at_bends(const std::vector<RatedSegment>& straight, const Network& network,
                                         const Polylines& lines);

  std::vector<Stretch> stretches_;
  std::vector<RowId> rows_;
  std::vector<Piece> pieces_;  // empty if all stretches are straight
  SegmentTree tree_;
};

// The great-circle distance between the corners of the smallest box of degrees around the vertices.
double diagonal_metres(const VertexTable& vertices);

}  // namespace pathmill
