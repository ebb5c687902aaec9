// What the charts are drawn with. Coordinates are pixels, and y grows downwards.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace pathmill::report {

// The least of 1, 2, 5, 10, 20 and so on that is no less than `rough`.
double round_step(double rough);

using AxisTicks = std::vector<std::pair<double, std::string>>;  // pixels and labels

// Lays the values from `low` to `high` along the pixels from `start` to `end`.
struct Axis {
  Axis(double least, double most, double start_pixel, double end_pixel);

  double at(double value) const { return start + (value - low) / (high - low) * (end - start); }
  // Each label has the digits that tell it from the next.
  AxisTicks ticks(double most_gaps, double least_step = 0) const;

  double low;
  double high;
  double start;
  double end;
};

// The inside of a small chart, which is 360 pixels wide.
inline constexpr double plot_left = 58;
inline constexpr double plot_right = 336;
inline constexpr double plot_top = 10;
inline constexpr double plot_bottom = 130;

std::string plot_frame(const Axis& x, double least_x_step, const Axis& y, double least_y_step);

std::string svg_text(double x, double y, std::string_view anchor, std::string_view text);
std::string grid_line(double x, double y, char direction, double to);  // 'H' or 'V'
std::string dot(double x, double y, double radius);
std::string rectangle(std::string_view style, double x, double y, double width, double height);
std::string svg(double width, double height, std::string_view description, std::string_view body);

}  // namespace pathmill::report
