#include "kernels/roads/geometry/cell_grid.hpp"

#include <gtest/gtest.h>

#include "kernels/model/support/random.hpp"

namespace pathmill {
namespace {

template <class IsFilled>
CellGrid grid_like(const CellGrid& other, IsFilled is_filled) {
  CellGrid grid(other.width(), other.height());
  for (int y = 0; y < grid.height(); ++y) {
    for (int x = 0; x < grid.width(); ++x) grid.set(x, y, is_filled(x, y));
  }
  return grid;
}

bool have_same_cells(const CellGrid& one, const CellGrid& other) {
  for (int y = 0; y < one.height(); ++y) {
    for (int x = 0; x < one.width(); ++x) {
      if (one.has(x, y) != other.has(x, y)) return false;
    }
  }
  return true;
}

int filled_around(const CellGrid& grid, int x, int y) {
  int count = 0;
  for (int near = 0; near < 9; ++near) count += grid.has(x + near % 3 - 1, y + near / 3 - 1) ? 1 : 0;
  return count;
}

CellGrid with_holes_filled(const CellGrid& grid, const CellGrid& kept_open) {
  CellGrid filled = grid_like(grid, [](int, int) { return true; });
  const auto is_open = [&](int x, int y) { return !filled.has(x, y); };  // as is all beyond the grid
  for (CellGrid before = grid_like(grid, [](int, int) { return false; }); !have_same_cells(before, filled);) {
    before = filled;
    filled = grid_like(grid, [&](int x, int y) {
      return grid.has(x, y) || !(kept_open.has(x, y) || is_open(x - 1, y) || is_open(x + 1, y) ||
                                 is_open(x, y - 1) || is_open(x, y + 1));
    });
  }
  return filled;
}

TEST(CellGrid, GrowsShrinksAndFillsAsEachCellsNeighboursSay) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    Random random(seed);
    const CellGrid blank(1 + static_cast<int>(random.below(40)), 1 + static_cast<int>(random.below(12)));
    const double share = 0.1 + 0.2 * static_cast<double>(seed % 5);
    const CellGrid grid = grid_like(blank, [&](int, int) { return random.chance(share); });
    const CellGrid fixed = grid_like(blank, [&](int, int) { return random.chance(0.05); });
    CellGrid grown = grid, shrunk = grid, filled = grid;
    grown.grow(fixed);
    shrunk.shrink(fixed);
    filled.fill_holes_without(fixed);
    const auto with_at_least = [&](int count) {
      return grid_like(grid, [&](int x, int y) {
        return fixed.has(x, y) ? grid.has(x, y) : filled_around(grid, x, y) >= count;
      });
    };
    ASSERT_TRUE(have_same_cells(grown, with_at_least(1))) << "seed " << seed;
    ASSERT_TRUE(have_same_cells(shrunk, with_at_least(9))) << "seed " << seed;
    ASSERT_TRUE(have_same_cells(filled, with_holes_filled(grid, fixed))) << "seed " << seed;
  }
}

}  // namespace
}  // namespace pathmill
