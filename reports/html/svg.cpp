#include "reports/html/svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "reports/html/html.hpp"

namespace pathmill::report {

double round_step(double rough) {
  const double power = std::pow(10, std::floor(std::log10(rough)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= rough) return factor * power;
  }
  return 10 * power;
}

Axis::Axis(double least, double most, double start_pixel, double end_pixel)
    : low(least),
      high(std::max(most, least + std::max(1e-9, 1e-9 * std::abs(least)))),
      start(start_pixel),
      end(end_pixel) {}

AxisTicks Axis::ticks(double most_gaps, double least_step) const {
  const double step = std::max(least_step, round_step((high - low) / most_gaps));
  const int decimals = std::max(0, -static_cast<int>(std::floor(std::log10(step) + 1e-9)));
  AxisTicks marks;
  for (double count = std::ceil(low / step - 1e-9); count * step <= high + step * 1e-9; ++count) {
    const double value = count * step + 0.0;
    marks.emplace_back(at(value), step >= 1e5 && high >= 1e6 && value != 0 ? format_amount(value / 1e6) + "M"
                                  : decimals == 0                          ? format_amount(value)
                                                  : fmt::format("{:.{}f}", value, decimals));
  }
  return marks;
}

std::string svg_text(double x, double y, std::string_view anchor, std::string_view text) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor, text);
}

std::string grid_line(double x, double y, char direction, double to) {
  return fmt::format(R"(<path class="grid" d="M{:.1f} {:.1f}{}{:.1f}"/>)", x, y, direction, to);
}

std::string dot(double x, double y, double radius) {
  return fmt::format(R"(<circle class="mark" cx="{:.1f}" cy="{:.1f}" r="{}"/>)", x, y, radius);
}

std::string svg(double width, double height, std::string_view description, std::string_view body) {
  return fmt::format(R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{}">{}</svg>)", width, height,
                     description, body);
}

std::string plot_frame(const Axis& x, double least_x_step, const Axis& y, double least_y_step) {
  std::string frame;
  for (const auto& [pixel, label] : y.ticks(4, least_y_step))
    frame += grid_line(plot_left, pixel, 'H', plot_right) + svg_text(plot_left - 6, pixel + 4, "end", label);
  for (const auto& [pixel, label] : x.ticks(5, least_x_step))
    frame += grid_line(pixel, plot_bottom, 'V', plot_bottom + 4) +
             svg_text(pixel, plot_bottom + 17, "middle", label);
  return frame;
}

std::string rectangle(std::string_view style, double x, double y, double width, double height) {
  return fmt::format(R"(<rect class="{}" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"/>)", style, x,
                     y, width, height);
}

}  // namespace pathmill::report
