// Draws the network behind a map's routes.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace pathmill::report {

// A grey, translucent picture that darkens where lines cross it. Its size does not depend on their number.
class Shade {
 public:
  Shade(std::size_t width, std::size_t height) : width_(width), height_(height), ink_(width * height) {}

  // Leaves out what lies outside the picture.
  void draw_line(double from_x, double from_y, double to_x, double to_y);

  std::string as_data_url() const;  // of a PNG

 private:
  std::vector<std::uint8_t> levels() const;

  std::size_t width_;
  std::size_t height_;
  std::vector<float> ink_;
};

}  // namespace pathmill::report
