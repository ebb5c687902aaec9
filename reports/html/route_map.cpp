#include "reports/html/route_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "reports/html/map_canvas.hpp"

namespace pathmill::report {
namespace {

constexpr std::size_t route_colours = 6;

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
                        index % route_colours, format_query(route.name), short_text(route.name.source),
                        short_text(route.name.target), cost_unit.format(route.cost),
                        time_unit.format(route.time), route_line(lines[index], project));
  }
  return map_svg("a map of routes", body);
}

}  // namespace pathmill::report
