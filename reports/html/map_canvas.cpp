#include "reports/html/map_canvas.hpp"

#include <fmt/format.h>

#include "reports/html/shade.hpp"

namespace pathmill::report {

// A few edges are drawn as lines, and many as a picture.
std::string backdrop(const EdgeTable& edges, const LineDrawer& drawer, const Projection& project) {
  constexpr std::size_t most_edges_as_lines = 5000;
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

std::string map_svg(std::string_view description, std::string_view body) {
  return fmt::format(R"(<svg class="map" viewBox="0 0 {} {}" role="img" aria-label="{}">{}</svg>)", map_width,
                     map_height, description, body);
}

}  // namespace pathmill::report
