#include "reports/export/line_geometry.hpp"

#include <cmath>
#include <vector>

#include "io/tables/cells/csv_cell.hpp"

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

LineTrim LineTrim::of(const Answer& route, std::size_t first, std::size_t last) {
  const double end = route.steps.size() == 1 ? route.source_offset + route.source_share : route.target_share;
  return {first == 0 ? route.source_offset : 0, last == route.steps.size() ? end : 1};
}

void append_line(std::string& json, std::span<const MapPoint> points, LineTrim trim) {
  std::vector<MapPoint> trimmed(points.begin(), points.end());
  if (trim.start > 0) trimmed.front() = point_between(points[0], points[1], trim.start);
  if (trim.end < 1) trimmed.back() = point_between(points[points.size() - 2], points.back(), trim.end);
  const std::vector<std::vector<MapPoint>> parts = cut_at_antimeridian(trimmed);
  json += parts.size() == 1 ? R"({"type":"LineString","coordinates":)"
                            : R"({"type":"MultiLineString","coordinates":[)";
  for (const std::vector<MapPoint>& part : parts) {
    json += &part == parts.data() ? "[" : ",[";
    for (const MapPoint& point : part) {
      json += '[';
      append_csv_number(json, point.lon);
      json += ',';
      append_csv_number(json, point.lat);
      json += "],";
    }
    json.back() = ']';
  }
  json += parts.size() == 1 ? "}" : "]}";
}

}  // namespace pathmill
