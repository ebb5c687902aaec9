// What the maps of the reports share: where a point lies on the page, and the streets in the background.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/model/network.hpp"
#include "reports/export/line_geometry.hpp"

namespace pathmill::report {

inline constexpr double map_width = 740;
inline constexpr double map_height = 680;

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

std::string backdrop(const EdgeTable& edges, const LineDrawer& drawer, const Projection& project);
std::string map_svg(std::string_view description, std::string_view body);

}  // namespace pathmill::report
