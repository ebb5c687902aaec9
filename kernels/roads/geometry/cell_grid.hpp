// A raster on which an isochrone is drawn, and from which its outlines are traced.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace pathmill {

// Square cells that are filled or not, with x to the east and y to the north. All beyond the grid is empty.
class CellGrid {
 public:
  using Corner = std::array<int, 2>;    // the south-west one of the cell with these numbers
  using Outline = std::vector<Corner>;  // closed, with the filled cells on its left

  CellGrid(int width, int height)
      : width_(width), height_(height), cells_(static_cast<std::size_t>(width * height)) {}

  int width() const { return width_; }
  int height() const { return height_; }
  bool has(int x, int y) const { return is_inside(x, y) && cells_[place_of(x, y)] != 0; }
  void set(int x, int y, bool is_filled = true) {
    if (is_inside(x, y)) cells_[place_of(x, y)] = is_filled ? 1 : 0;
  }

  // Grows by a cell in all eight directions, or shrinks so; but never changes a cell that `fixed` has.
  // Here and below, the other grid has the same size.
  void grow(const CellGrid& fixed) { spread(true, fixed); }
  void shrink(const CellGrid& fixed) { spread(false, fixed); }
  void fill_holes_without(const CellGrid& kept_open);
  void fill_corner_contacts();

  // For each connected area its outline, and then those of its holes. There must be no contact at a corner
  // alone.
  std::vector<std::vector<Outline>> outlines() const;

 private:
  bool is_inside(int x, int y) const { return x >= 0 && y >= 0 && x < width_ && y < height_; }
  std::size_t place_of(int x, int y) const {
    return static_cast<std::size_t>(std::ptrdiff_t{y} * width_ + x);
  }
  void spread(bool value, const CellGrid& fixed);
  // Numbers the connected areas of filled and of empty cells alike, from 0.
  std::vector<int> label_areas() const;

  int width_;
  int height_;
  std::vector<std::uint8_t> cells_;
};

}  // namespace pathmill
