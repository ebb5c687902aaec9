#pragma once

#include <span>
#include <string>

#include "kernels/model/answer.hpp"

namespace pathmill {

struct MapPoint {
  double lon;
  double lat;
};

// Where a line starts on its first segment, and where it ends on its last, as shares of them.
struct LineTrim {
  double start = 0;
  double end = 1;

  // For the steps from `first` up to `last` of a route.
  static LineTrim of(const Answer& route, std::size_t first, std::size_t last);
};

// Appends a GeoJSON LineString of at least two points, each joined to the next the short way round. One that
// crosses the antimeridian is cut there into a MultiLineString, as RFC 7946 asks.
void append_line(std::string& json, std::span<const MapPoint> points, LineTrim trim = {});

}  // namespace pathmill
