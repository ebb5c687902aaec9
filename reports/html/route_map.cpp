#include "reports/html/route_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "reports/export/line_geometry.hpp"
#include "reports/html/shade.hpp"

namespace pathmill::report {
namespace {

constexpr double map_width = 740;
constexpr double map_height = 680;
constexpr std::size_t most_edges_as_lines = 5000;
constexpr std::size_t route_colours = 6;

struct Pixel {
  double x;
  double y;
};

// Fits some lines into the map, with east and north at one scale in its middle.
class Projection {
 public:
  explicit Projection(const std::vector<MapLine>& lines) {
    // fmin and fmax pass over NaN.
    double west = std::nan(""), east = west, south = west, north = west;
    for (const MapLine& line : lines) {
      for (const auto [lon, lat] : line) {
        west = std::fmin(west, lon);
        east = std::fmax(east, lon);
        south = std::fmin(south, lat);
        north = std::fmax(north, lat);
      }
    }
    middle_ = {(west + east) / 2, (south + north) / 2};
    const double narrowing = std::abs(middle_.y) < 89 ? std::cos(middle_.y * std::numbers::pi / 180) : 1;
    const double across = 1.06 * std::max((east - west) * narrowing, 1e-4);
    const double up = 1.06 * std::max(north - south, 1e-4);
    pixels_per_lat_ = std::min(map_width / across, map_height / up);
    pixels_per_lon_ = pixels_per_lat_ * narrowing;
  }

  Pixel operator()(MapPoint point) const {  // NaN without coordinates
    return {map_width / 2 + (point.lon - middle_.x) * pixels_per_lon_,
            map_height / 2 - (point.lat - middle_.y) * pixels_per_lat_};
  }
  bool shows(Pixel pixel) const {
    return pixel.x >= 0 && pixel.x <= map_width && pixel.y >= 0 && pixel.y <= map_height;
  }

 private:
  Pixel middle_{};
  double pixels_per_lat_;
  double pixels_per_lon_;
};

// A few edges are drawn as lines, and many as a picture.
std::string backdrop(const EdgeTable& edges, const LineDrawer& drawer, const Projection& project) {
  constexpr double sharpness = 1.5;
  Shade shade(static_cast<std::size_t>(map_width * sharpness),
              static_cast<std::size_t>(map_height * sharpness));
  std::string lines;
  std::size_t shown_count = 0;
  for (const RowId row : edges.source.ids()) {
    const MapLine course = drawer.course(edges.source[row], row, edges.target[row]);
    for (std::size_t at = 1; at < course.size(); ++at) {
      const Pixel from = project(course[at - 1]);
      const Pixel to = project(course[at]);
      if (std::isnan(from.x + from.y + to.x + to.y) || !(project.shows(from) || project.shows(to))) continue;
      shade.draw_line(from.x * sharpness, from.y * sharpness, to.x * sharpness, to.y * sharpness);
      if (++shown_count <= most_edges_as_lines)
        lines += fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", from.x, from.y, to.x, to.y);
    }
  }
  if (shown_count <= most_edges_as_lines) return fmt::format(R"(<path class="street" d="{}"/>)", lines);
  return fmt::format(R"(<image width="{}" height="{}" href="{}"/>)", map_width, map_height,
                     shade.as_data_url());
}

std::string route_line(const MapLine& line, const Projection& project) {
  constexpr double least_move = 2;
  Pixel last = project(line.front());
  std::string moves = fmt::format("M{:.1f} {:.1f}", last.x, last.y);
  const std::string start =
      fmt::format(R"(<circle class="start" cx="{:.1f}" cy="{:.1f}" r="3.5"/>)", last.x, last.y);
  for (const MapPoint& point : line) {
    const Pixel next = project(point);
    if (std::hypot(next.x - last.x, next.y - last.y) < least_move && &point != &line.back()) continue;
    moves += fmt::format(" {:.1f} {:.1f}", next.x, next.y);
    last = next;
  }
  return fmt::format(R"(<path d="{}"/>{}<circle cx="{:.1f}" cy="{:.1f}" r="3"/>)", moves, start, last.x,
                     last.y);
}

MapLine course_of_path(const Path& route, const NamedNetwork& named) {
  const VertexTable& vertices = named.network.vertices;
  MapLine line;
  VertexId last = no_id<VertexId>;
  for (std::size_t step = 0; step < route.vertices.size(); ++step) {
    const VertexId vertex = named.vertex_ids.find(route.vertices[step]);
    if (vertex != no_id<VertexId> && last != no_id<VertexId>) {
      const MapLine course = LineDrawer(named).course(last, id_at<RowId>(route.rows[step - 1]), vertex);
      line.insert(line.end(), course.begin() + 1, course.end() - 1);
    }
    if (vertex != no_id<VertexId> && std::isfinite(vertices.lon[vertex] + vertices.lat[vertex]))
      line.push_back({vertices.lon[vertex], vertices.lat[vertex]});
    last = vertex;
  }
  return line;
}

}  // namespace

std::string route_map(const std::vector<Path>& routes, const NamedNetwork& named, const ShownUnit& cost_unit,
                      const ShownUnit& time_unit) {
  if (named.network.vertices.lon.empty() || !named.network.edges) return "";
  std::vector<MapLine> lines;
  lines.reserve(routes.size());
  for (const Path& route : routes) lines.push_back(course_of_path(route, named));
  if (std::all_of(lines.begin(), lines.end(), [](const auto& line) { return line.empty(); })) return "";
  const Projection project(lines);
  std::string body = backdrop(*named.network.edges, LineDrawer(named), project);
  for (std::size_t index = 0; index < routes.size(); ++index) {
    const Path& route = routes[index];
    if (lines[index].empty()) continue;
    body += fmt::format("<g class=\"route c{}\"><title>{}: {} → {}, cost {}, time {}</title>{}</g>\n",
                        index % route_colours, spell_query(route.name), short_text(route.name.source),
                        short_text(route.name.target), cost_unit.spell(route.cost),
                        time_unit.spell(route.time), route_line(lines[index], project));
  }
  return fmt::format(
      R"(<svg class="map" viewBox="0 0 {} {}" role="img" aria-label="a map of routes">{}</svg>)", map_width,
      map_height, body);
}

}  // namespace pathmill::report
