#include "reports/html/shade.hpp"

#include <absl/strings/escaping.h>
#include <png.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <new>

namespace pathmill::report {

void Shade::draw_line(double from_x, double from_y, double to_x, double to_y) {
  const auto width = static_cast<double>(width_);
  const auto height = static_cast<double>(height_);
  if (std::max(from_x, to_x) < 0 || std::min(from_x, to_x) >= width || std::max(from_y, to_y) < 0 ||
      std::min(from_y, to_y) >= height) {
    return;
  }
  const double length = std::min(std::hypot(to_x - from_x, to_y - from_y), 4 * width);
  const auto dot_count = static_cast<std::size_t>(length) + 1;
  for (std::size_t index = 0; index < dot_count; ++index) {
    const double along = (static_cast<double>(index) + 0.5) / static_cast<double>(dot_count);
    const double x = from_x + along * (to_x - from_x);
    const double y = from_y + along * (to_y - from_y);
    if (x < 0 || x >= width || y < 0 || y >= height) continue;
    ink_[static_cast<std::size_t>(y) * width_ + static_cast<std::size_t>(x)] +=
        static_cast<float>(length / static_cast<double>(dot_count));
  }
}

// Four levels, which follow the mean, so that a dense network still shows its structure.
std::vector<std::uint8_t> Shade::levels() const {
  double sum = 0;
  double inked = 0;
  for (const float ink : ink_) {
    sum += ink;
    inked += ink > 0 ? 1 : 0;
  }
  const double mean = sum / std::max(inked, 1.0);
  std::vector<std::uint8_t> pixels;
  for (const double ink : ink_)
    pixels.push_back(ink == 0 ? 0 : ink < 0.6 * mean ? 1 : ink < 1.4 * mean ? 2 : 3);
  return pixels;
}

std::string Shade::as_data_url() const {
  constexpr std::array<png_byte, 8> greys_and_opacities{0x88, 0, 0x88, 45, 0x88, 80, 0x88, 120};
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = static_cast<png_uint_32>(width_);
  image.height = static_cast<png_uint_32>(height_);
  image.format = PNG_FORMAT_GA | PNG_FORMAT_FLAG_COLORMAP;
  image.colormap_entries = 4;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::string png(size, '\0');
  if (png_image_write_to_memory(&image, png.data(), &size, 0, levels().data(), 0,
                                greys_and_opacities.data()) == 0)
    throw std::bad_alloc();
  png.resize(size);
  return "data:image/png;base64," + absl::Base64Escape(png);
}

}  // namespace pathmill::report
