#include "kernels/roads/geometry/cell_grid.hpp"

#include <map>
#include <set>

namespace pathmill {
namespace {

// East, north, west and south: each is a left turn from the one before.
constexpr std::array<CellGrid::Corner, 4> compass{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
// From a corner, the cell on the left of a step in each of those directions.
constexpr std::array<CellGrid::Corner, 4> cell_on_the_left{{{0, 0}, {-1, 0}, {-1, -1}, {0, -1}}};

}  // namespace

void CellGrid::spread(bool value, const CellGrid& fixed) {
  const CellGrid before = *this;
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      if (before.has(x, y) == value || fixed.has(x, y)) continue;
      for (int near = 0; near < 9; ++near) {
        if (before.has(x + near % 3 - 1, y + near / 3 - 1) == value) set(x, y, value);
      }
    }
  }
}

std::vector<int> CellGrid::label_areas() const {
  std::vector<int> labels(cells_.size(), -1);
  std::vector<Corner> open;
  int count = 0;
  for (int start = 0; start < width_ * height_; ++start) {
    if (labels[static_cast<std::size_t>(start)] >= 0) continue;
    labels[static_cast<std::size_t>(start)] = count;
    for (open = {{start % width_, start / width_}}; !open.empty();) {
      const auto [x, y] = open.back();
      open.pop_back();
      for (const auto& [east, north] : compass) {
        const Corner next{x + east, y + north};
        if (!is_inside(next[0], next[1]) || has(next[0], next[1]) != has(x, y) ||
            labels[place_of(next[0], next[1])] >= 0)
          continue;
        labels[place_of(next[0], next[1])] = count;
        open.push_back(next);
      }
    }
    ++count;
  }
  return labels;
}

void CellGrid::fill_holes_without(const CellGrid& kept_open) {
  const std::vector<int> labels = label_areas();
  std::set<int> open_areas;
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      const bool is_at_rim = x == 0 || y == 0 || x == width_ - 1 || y == height_ - 1;
      if (is_at_rim || kept_open.has(x, y)) open_areas.insert(labels[place_of(x, y)]);
    }
  }
  for (std::size_t place = 0; place < cells_.size(); ++place) {
    if (!open_areas.contains(labels[place])) cells_[place] = 1;
  }
}

void CellGrid::fill_corner_contacts() {
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (int y = 0; y + 1 < height_; ++y) {
      for (int x = 0; x + 1 < width_; ++x) {
        if (has(x, y) != has(x + 1, y + 1) || has(x + 1, y) != has(x, y + 1) || has(x, y) == has(x + 1, y))
          continue;
        set(has(x, y) ? x + 1 : x, y);
        has_changed = true;
      }
    }
  }
}

// Rows are scanned from the south, so an area's outline is met before any of its holes.
std::vector<std::vector<CellGrid::Outline>> CellGrid::outlines() const {
  const auto is_border = [this](Corner at, std::size_t heading) {
    const Corner left = cell_on_the_left[heading];
    const Corner right = cell_on_the_left[(heading + 3) % 4];
    return has(at[0] + left[0], at[1] + left[1]) && !has(at[0] + right[0], at[1] + right[1]);
  };
  const std::vector<int> labels = label_areas();
  std::map<int, std::vector<Outline>> by_area;
  std::vector<bool> is_walked(cells_.size());  // the southern side of each cell
  for (int place = 0; place < width_ * height_; ++place) {
    const Corner start{place % width_, place / width_};
    if (is_walked[static_cast<std::size_t>(place)] || !is_border(start, 0)) continue;
    Outline& outline = by_area[labels[static_cast<std::size_t>(place)]].emplace_back();
    Corner at = start;
    std::size_t heading = 0;
    do {
      if (heading == 0) is_walked[place_of(at[0], at[1])] = true;
      at = {at[0] + compass[heading][0], at[1] + compass[heading][1]};
      if (is_border(at, heading)) continue;
      heading = is_border(at, (heading + 1) % 4) ? (heading + 1) % 4 : (heading + 3) % 4;
      outline.push_back(at);
    } while (at != start);
    outline.push_back(outline.front());
  }
  std::vector<std::vector<Outline>> areas;
  areas.reserve(by_area.size());
  for (auto& [label, area] : by_area) areas.push_back(std::move(area));
  return areas;
}

}  // namespace pathmill
