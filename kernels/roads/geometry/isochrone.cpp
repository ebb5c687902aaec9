#include "kernels/roads/geometry/isochrone.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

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
  explicit MapFrame(std::span<const LonLat> placed) : centre_(placed[0][0]) {
    LonLat low = position(placed[0]);
    LonLat high = low;
    for (const LonLat place : placed) {
      const LonLat point = position(place);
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

  LonLat in_cells(LonLat place) const {
    const LonLat point = position(place);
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
  LonLat position(LonLat place) const {
    return {centre_ + std::remainder(place[0] - centre_, 360), place[1]};
  }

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

IsochroneDrawer::IsochroneDrawer(const Network& network, const Polylines& lines)
    : network_(network), lines_(lines), is_reached_(network.vertex_count) {
  ArrayStore store;
  topology_ = topology_of(network, store);
  for (const VertexId vertex : IdRange<VertexId>(network.vertex_count)) {
    if (has_position(network.vertices, vertex)) by_latitude_.push_back(vertex);
  }
  std::sort(by_latitude_.begin(), by_latitude_.end(),
            [&](VertexId a, VertexId b) { return network.vertices.lat[a] < network.vertices.lat[b]; });
}

Ring IsochroneDrawer::course_of(const DrivenPart& part) const {
  const EdgeTable& edges = network_.edges.value();
  const VertexTable& vertices = network_.vertices;
  const VertexId head = edges.source[part.row] == part.tail ? edges.target[part.row] : edges.source[part.row];
  if (!has_position(vertices, part.tail) || !has_position(vertices, head)) return {};
  MapLine line = bends_from(part.tail, part.row, edges, lines_);
  line.insert(line.begin(), {vertices.lon[part.tail], vertices.lat[part.tail]});
  line.push_back({vertices.lon[head], vertices.lat[head]});
  const std::vector<double> metres = metres_along(line);
  const double first = part.start * metres.back();
  const double last = part.end * metres.back();
  Ring course;
  for (std::size_t to = 1; to < line.size(); ++to) {
    if (metres[to] < first || metres[to - 1] > last) continue;
    const MapPoint from = line[to - 1];
    const double length = metres[to] - metres[to - 1];
    for (const double along : {first, last}) {
      const double share = length > 0 ? std::clamp((along - metres[to - 1]) / length, 0.0, 1.0) : 0;
      course.push_back({from.lon + share * std::remainder(line[to].lon - from.lon, 360),
                        std::lerp(from.lat, line[to].lat, share)});
    }
  }
  return course;
}

std::vector<Polygon> IsochroneDrawer::draw(std::span<const VertexId> reached, std::vector<DrivenPart> parts) {
  const auto place_of = [&](VertexId vertex) {
    return LonLat{network_.vertices.lon[vertex], network_.vertices.lat[vertex]};
  };
  std::vector<VertexId> placed(reached.begin(), reached.end());
  std::erase_if(placed, [&](VertexId vertex) { return !has_position(network_.vertices, vertex); });
  for (const VertexId vertex : placed) is_reached_[index_of(vertex)] = true;

  const auto edge_of = [](const DrivenPart& part) { return std::pair(part.row, part.tail); };
  std::ranges::sort(parts, {}, edge_of);
  std::vector<Ring> courses;  // first those of the whole edges
  for (const VertexId vertex : placed) {
    for (const ArcId arc : topology_.out.arcs(vertex)) {
      const RowId row = topology_.out.row[arc];
      if (is_reached_[index_of(topology_.original(topology_.out.head[arc]))] &&
          network_.edges->is_open(row) &&
          !std::ranges::binary_search(parts, std::pair(row, vertex), {}, edge_of))
        courses.push_back(course_of({row, vertex, 0, 1}));
    }
  }
  const std::size_t whole_count = courses.size();
  for (const DrivenPart& part : parts) courses.push_back(course_of(part));
  std::vector<LonLat> points(placed.size());
  std::ranges::transform(placed, points.begin(), place_of);
  for (const Ring& course : courses) points.insert(points.end(), course.begin(), course.end());
  if (points.empty()) return {};
  const MapFrame frame(points);
  const auto in_cells = [&](VertexId vertex) { return frame.in_cells(place_of(vertex)); };

  CellGrid roads = frame.blank_grid();
  for (const VertexId vertex : placed) mark(roads, in_cells(vertex));
  std::vector<double> lengths{0};
  for (const Ring& course : courses) {
    double length = 0;
    for (std::size_t to = 1; to < course.size(); ++to)
      length += mark_line(roads, frame.in_cells(course[to - 1]), frame.in_cells(course[to]));
    if (lengths.size() <= whole_count) lengths.push_back(length);
  }
  CellGrid unreached = frame.blank_grid();
  auto other = std::partition_point(by_latitude_.begin(), by_latitude_.end(),
                                    [&](VertexId vertex) { return in_cells(vertex)[1] < 0; });
  for (; other != by_latitude_.end() && in_cells(*other)[1] < unreached.height(); ++other) {
    if (!is_reached_[index_of(*other)]) mark(unreached, in_cells(*other));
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
