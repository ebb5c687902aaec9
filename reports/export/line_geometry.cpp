#include "reports/export/line_geometry.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace pathmill {
namespace {

// The same meridian, named within 180 degrees of `near`.
double lon_near(double lon, double near) {
  const double turns = std::rint((near - lon) / 360);
  return turns == 0 ? lon : std::rint((lon + 360 * turns) * 1e10) / 1e10;
}

MapPoint point_between(MapPoint from, MapPoint to, double share) {
  const auto to_centimetres = [](double degrees) { return std::rint(degrees * 1e7) / 1e7; };
  return {to_centimetres(std::lerp(from.lon, lon_near(to.lon, from.lon), share)),
          to_centimetres(std::lerp(from.lat, to.lat, share))};
}

// Between two shares of its length.
MapLine part_of_line(MapLine line, double start, double end) {
  if (!(start > 0) && !(end < 1)) return line;
  const std::vector<double> metres = metres_along(line);
  const auto point_at_share = [&](double share) {
    if (!(metres.back() > 0)) return point_between(line.front(), line.back(), share);
    std::size_t at = 1;
    while (at + 1 < line.size() && (metres[at] < share * metres.back() || metres[at] == 0)) ++at;
    return point_between(line[at - 1], line[at],
                         (share * metres.back() - metres[at - 1]) / (metres[at] - metres[at - 1]));
  };
  MapLine part{start > 0 ? point_at_share(start) : line.front()};
  for (std::size_t at = 1; at + 1 < line.size(); ++at) {
    if (metres[at] > start * metres.back() && metres[at] < end * metres.back()) part.push_back(line[at]);
  }
  part.push_back(end < 1 ? point_at_share(end) : line.back());
  return part;
}

std::vector<std::vector<MapPoint>> cut_at_antimeridian(const std::vector<MapPoint>& points) {
  std::vector<std::vector<MapPoint>> parts{{{lon_near(points[0].lon, 0), points[0].lat}}};
  for (std::size_t index = 1; index < points.size(); ++index) {
    const MapPoint from = parts.back().back();
    MapPoint to{lon_near(points[index].lon, from.lon), points[index].lat};
    if (std::abs(to.lon) > 180) {
      const double edge = std::copysign(180, to.lon);
      const double lat =
          from.lon == edge ? from.lat : point_between(from, to, (edge - from.lon) / (to.lon - from.lon)).lat;
      if (from.lon != edge) parts.back().push_back({edge, lat});
      if (parts.back().size() == 1) parts.pop_back();
      parts.push_back({{-edge, lat}});
      to.lon = lon_near(points[index].lon, 0);
    }
    parts.back().push_back(to);
  }
  return parts;
}

}  // namespace

MapPoint LineDrawer::place_of(VertexId vertex) const {
  return {named_->network.vertices.lon[vertex], named_->network.vertices.lat[vertex]};
}

Shape LineDrawer::finish(MapLine line) {
  if (std::erase_if(line, [](MapPoint point) { return std::isnan(point.lon + point.lat); }) > 0)
    ++incomplete_line_count_;
  return line.size() < 2 ? Shape{} : Shape{cut_at_antimeridian(line)};
}

MapLine LineDrawer::course(VertexId from, RowId edge, VertexId to) const {
  const auto& edges = named_->network.edges;
  // The row may be a contact's.
  const bool is_edge = edges && index_of(edge) < edges->size() &&
                       std::minmax(from, to) == std::minmax(edges->source[edge], edges->target[edge]);
  MapLine line = is_edge ? bends_from(from, edge, *edges, named_->lines) : MapLine();
  line.insert(line.begin(), place_of(from));
  line.push_back(place_of(to));
  return line;
}

Shape LineDrawer::draw(RowId edge) {
  const EdgeTable& edges = named_->network.edges.value();
  return finish(course(edges.source[edge], edge, edges.target[edge]));
}

Shape LineDrawer::draw(const Answer& route, std::size_t first, std::size_t last) {
  if (std::isnan(route.cost.value)) return {};
  VertexId from = first == 0 ? route.source : route.steps[first - 1].vertex;
  // A line needs two points, so a route that stays where it is has the same one twice.
  if (first == last) return finish({place_of(from), place_of(from)});
  MapLine line;
  for (std::size_t step = first; step < last; from = route.steps[step++].vertex) {
    const double end = step + 1 < route.steps.size() ? 1
                       : step == 0                   ? route.source_offset + route.source_share
                                                     : route.target_share;
    const MapLine part = part_of_line(course(from, route.steps[step].row, route.steps[step].vertex),
                                      step == 0 ? route.source_offset : 0, end);
    line.insert(line.end(), part.begin() + (line.empty() ? 0 : 1), part.end());
  }
  return finish(std::move(line));
}

}  // namespace pathmill
