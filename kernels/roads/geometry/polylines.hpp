// The lines that edges follow on the map.
#pragma once

#include <compare>
#include <cstddef>
#include <span>
#include <vector>

#include "kernels/model/ids.hpp"

namespace pathmill {

struct EdgeTable;

struct MapPoint {
  double lon;
  double lat;

  auto operator<=>(const MapPoint&) const = default;  // NOLINT(modernize-use-nullptr): no pointer here
};

using MapLine = std::vector<MapPoint>;

// A line for each row of a table, in one block of memory. A row may have none.
class Polylines {
 public:
  std::size_t size() const { return starts_.size() - 1; }
  bool empty() const { return points_.empty(); }
  std::span<const MapPoint> operator[](std::size_t row) const {
    if (row >= size()) return {};
    return {points_.data() + starts_[row], starts_[row + 1] - starts_[row]};
  }
  // A line's points without its two ends.
  std::span<const MapPoint> bends(std::size_t row) const {
    const std::span<const MapPoint> line = (*this)[row];
    return line.size() <= 2 ? std::span<const MapPoint>() : line.subspan(1, line.size() - 2);
  }

  std::span<const MapPoint> points() const { return points_; }
  std::size_t end_of(std::size_t row) const { return starts_[row + 1]; }  // among all points

  void push_back(std::span<const MapPoint> line) {
    points_.insert(points_.end(), line.begin(), line.end());
    starts_.push_back(points_.size());
  }

 private:
  std::vector<MapPoint> points_;
  std::vector<std::size_t> starts_{0};
};

// The bends of an edge, in the order in which a trip from its end `start` passes them.
MapLine bends_from(VertexId start, RowId edge, const EdgeTable& edges, const Polylines& lines);

double metres_between(MapPoint one, MapPoint other);  // on a sphere
// The length of a line up to each of its points.
std::vector<double> metres_along(std::span<const MapPoint> line);

}  // namespace pathmill
