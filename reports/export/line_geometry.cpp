#include "reports/export/line_geometry.hpp"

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

Shape LineDrawer::draw(RowId edge) {
  const EdgeTable& edges = named_->network.edges.value();
  return finish({place_of(edges.source[edge]), place_of(edges.target[edge])});
}

Shape LineDrawer::draw(const Answer& route, std::size_t first, std::size_t last) {
  if (std::isnan(route.cost.value)) return {};
  MapLine line{place_of(first == 0 ? route.source : route.steps[first - 1].vertex)};
  // A line needs two points, so a route that stays where it is has the same one twice.
  if (first == last) return finish({line.front(), line.front()});
  for (std::size_t step = first; step < last; ++step) line.push_back(place_of(route.steps[step].vertex));
  const double start = first == 0 ? route.source_offset : 0;
  const double end = last < route.steps.size() ? 1
                     : route.steps.size() == 1 ? route.source_offset + route.source_share
                                               : route.target_share;
  const MapPoint head = start > 0 ? point_between(line[0], line[1], start) : line.front();
  if (end < 1) line.back() = point_between(line[line.size() - 2], line.back(), end);
  line.front() = head;
  return finish(std::move(line));
}

}  // namespace pathmill
