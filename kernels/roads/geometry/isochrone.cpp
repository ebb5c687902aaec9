#include "kernels/roads/geometry/isochrone.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/roads/geometry/cell_grid.hpp"

namespace pathmill {
namespace {

using LonLat = std::array<double, 2>;

constexpr double cells_across = 256;
constexpr double least_cell_degrees = 1e-4;  // about 11 m
constexpr int widest_gap_cells = 12;

// A grid over some points, with room around them. The antimeridian and the poles are borders of its cells.
class MapFrame {
 public:
  MapFrame(const VertexTable& vertices, std::span<const VertexId> placed)
      : vertices_(vertices), centre_(vertices.lon[placed[0]]) {
    LonLat low = position(placed[0]);
    LonLat high = low;
    for (const VertexId vertex : placed) {
      const LonLat point = position(vertex);
      low = {std::min(low[0], point[0]), std::min(low[1], point[1])};
      high = {std::max(high[0], point[0]), std::max(high[1], point[1])};
    }
    const double squeeze = std::max(0.05, std::cos((low[1] + high[1]) / 360 * std::numbers::pi));
    const double side =
        std::max(std::max((high[0] - low[0]) * squeeze, high[1] - low[1]) / cells_across, least_cell_degrees);
    cells_in_half_turn_ = {std::ceil(180 * squeeze / side), 2 * std::ceil(90 / side)};
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const double margin = widest_gap_cells + 2;
      first_[axis] = std::floor(low[axis] / 180 * cells_in_half_turn_[axis]) - margin;
      last_[axis] = std::floor(high[axis] / 180 * cells_in_half_turn_[axis]) + margin;
    }
    first_[1] = std::max(first_[1], -cells_in_half_turn_[1] / 2);
    last_[1] = std::min(last_[1], cells_in_half_turn_[1] / 2 - 1);
    last_[0] = std::min(last_[0], first_[0] + 2 * cells_in_half_turn_[0] - 1);  // once around at most
  }

  CellGrid blank_grid() const {
    return {static_cast<int>(last_[0] - first_[0]) + 1, static_cast<int>(last_[1] - first_[1]) + 1};
  }

  LonLat in_cells(VertexId vertex) const {
    const LonLat point = position(vertex);
    return {point[0] / 180 * cells_in_half_turn_[0] - first_[0],
            point[1] / 180 * cells_in_half_turn_[1] - first_[1]};
  }

  // How many whole turns a column of cells lies east of the longitudes from -180 to 180.
  double turns_at(int x) const {
    return std::floor((first_[0] + x + cells_in_half_turn_[0]) / (2 * cells_in_half_turn_[0]));
  }

  LonLat in_degrees(CellGrid::Corner corner, double turns) const {
    const auto rounded = [](double degrees) { return std::round(degrees * 1e7) / 1e7; };
    return {rounded((first_[0] + corner[0]) * 180 / cells_in_half_turn_[0] - 360 * turns),
            rounded((first_[1] + corner[1]) * 180 / cells_in_half_turn_[1])};
  }

 private:
  LonLat position(VertexId vertex) const {
    return {centre_ + std::remainder(vertices_.lon[vertex] - centre_, 360), vertices_.lat[vertex]};
  }

  const VertexTable& vertices_;
  double centre_;
  LonLat cells_in_half_turn_{};
  LonLat first_{};
  LonLat last_{};
};

void mark(CellGrid& grid, LonLat point) {
  if (point[0] >= 0 && point[1] >= 0 && point[0] < grid.width() && point[1] < grid.height())
    grid.set(static_cast<int>(point[0]), static_cast<int>(point[1]));
}

// Returns the line's length in cells.
double mark_line(CellGrid& grid, LonLat from, LonLat to) {
  const double length = std::hypot(to[0] - from[0], to[1] - from[1]);
  const int steps = static_cast<int>(2 * length) + 1;
  for (int step = 0; step <= steps; ++step)
    mark(grid,
         {std::lerp(from[0], to[0], 1.0 * step / steps), std::lerp(from[1], to[1], 1.0 * step / steps)});
  return length;
}

std::vector<Polygon> polygons_of(const CellGrid& area, const MapFrame& frame) {
  std::vector<Polygon> polygons;
  const auto last_turn = static_cast<int>(frame.turns_at(area.width() - 1));
  for (auto turns = static_cast<int>(frame.turns_at(0)); turns <= last_turn; ++turns) {
    CellGrid part = area;
    for (int x = 0; x < part.width(); ++x) {
      for (int y = 0; frame.turns_at(x) != turns && y < part.height(); ++y) part.set(x, y, false);
    }
    for (const std::vector<CellGrid::Outline>& outlines : part.outlines()) {
      Polygon& polygon = polygons.emplace_back();
      for (const CellGrid::Outline& outline : outlines) {
        Ring& ring = polygon.emplace_back();
        for (const CellGrid::Corner corner : outline) ring.push_back(frame.in_degrees(corner, turns));
      }
    }
  }
  return polygons;
}

bool has_position(const VertexTable& vertices, VertexId vertex) {
  return std::isfinite(vertices.lon[vertex] + vertices.lat[vertex]);
}

}  // namespace

IsochroneDrawer::IsochroneDrawer(const Network& network)
    : network_(network), is_reached_(network.vertex_count) {
  ArrayStore store;
  topology_ = topology_of(network, store);
  for (const VertexId vertex : IdRange<VertexId>(network.vertex_count)) {
    if (has_position(network.vertices, vertex)) by_latitude_.push_back(vertex);
  }
  std::sort(by_latitude_.begin(), by_latitude_.end(),
            [&](VertexId a, VertexId b) { return network.vertices.lat[a] < network.vertices.lat[b]; });
}

std::vector<Polygon> IsochroneDrawer::draw(std::span<const VertexId> reached) {
  std::vector<VertexId> placed(reached.begin(), reached.end());
  std::erase_if(placed, [&](VertexId vertex) { return !has_position(network_.vertices, vertex); });
  if (placed.empty()) return {};
  const MapFrame frame(network_.vertices, placed);
  for (const VertexId vertex : placed) is_reached_[index_of(vertex)] = true;

  CellGrid roads = frame.blank_grid();
  std::vector<double> lengths{0};
  for (const VertexId vertex : placed) {
    mark(roads, frame.in_cells(vertex));
    for (const ArcId arc : topology_.out.arcs(vertex)) {
      const VertexId next = topology_.original(topology_.out.head[arc]);
      if (is_reached_[index_of(next)] && network_.edges->is_open(topology_.out.row[arc]))
        lengths.push_back(mark_line(roads, frame.in_cells(vertex), frame.in_cells(next)));
    }
  }
  CellGrid unreached = frame.blank_grid();
  auto other = std::partition_point(by_latitude_.begin(), by_latitude_.end(),
                                    [&](VertexId vertex) { return frame.in_cells(vertex)[1] < 0; });
  for (; other != by_latitude_.end() && frame.in_cells(*other)[1] < unreached.height(); ++other) {
    if (!is_reached_[index_of(*other)]) mark(unreached, frame.in_cells(*other));
  }
  for (const VertexId vertex : placed) is_reached_[index_of(vertex)] = false;

  const auto usual = lengths.begin() + static_cast<std::ptrdiff_t>(lengths.size() * 3 / 4);
  std::nth_element(lengths.begin(), usual, lengths.end());
  const int gap = static_cast<int>(std::clamp<double>(*usual, 2, widest_gap_cells));
  CellGrid area = roads;
  for (int step = 0; step <= gap; ++step) area.grow(unreached);
  area.fill_holes_without(unreached);
  roads.grow(unreached);
  for (int step = 0; step < gap; ++step) area.shrink(roads);
  area.fill_corner_contacts();
  area.fill_holes_without(unreached);
  return polygons_of(area, frame);
}

}  // namespace pathmill
