// A tour: the stops that one vehicle drives through, in their order. Each stop is one row of a batch, and
// every row of a tour refers to the whole list, so that any of them can be answered by itself.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/model/ids.hpp"
#include "kernels/model/quantities.hpp"

namespace pathmill {

// The side of the vehicle on which a stop must lie when it arrives.
enum class Side : std::uint8_t { either, left, right };

struct TourStop {
  QueryId row;
  VertexId place;  // a vertex, or a point along an edge
  Duration service = {};
  Instant opens = Instant::always();  // the service starts no earlier
  Instant due = Instant::never();     // a later arrival is late, but allowed
  Side side = Side::either;
  double lon = 0;  // of the stop itself, off the road; only `side` needs it
  double lat = 0;
};

struct Tour {
  std::vector<TourStop> stops;  // those of the valid rows, by rising row
};

}  // namespace pathmill
