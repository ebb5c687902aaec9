#include "kernels/roads/geometry/cell_grid.hpp"

#include <algorithm>
#include <map>

namespace pathmill {
namespace {

// East, north, west and south: each is a left turn from the one before.
constexpr std::array<CellGrid::Corner, 4> compass{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
// From a corner, the cell on the left of a step in each of those directions.
constexpr std::array<CellGrid::Corner, 4> cell_on_the_left{{{0, 0}, {-1, 0}, {-1, -1}, {0, -1}}};

}  // namespace

// First along the rows and then across them, in loops that compile to vector instructions.
void CellGrid::spread(bool value, const CellGrid& fixed) {
  const auto width = static_cast<std::size_t>(width_);
  const std::uint8_t other = value ? 0 : 1;
  // 1 where a cell has the value, with a margin of the empty cells beyond the grid.
  std::vector<std::uint8_t> row(width + 2, other);
  std::vector<std::uint8_t> is_beside(cells_.size() + 2 * width, other);
  for (std::size_t first = 0; first < cells_.size(); first += width) {
    const std::uint8_t* const cells = cells_.data() + first;
    std::uint8_t* const has_value = row.data();
    std::uint8_t* const beside = is_beside.data() + width + first;
#pragma omp simd
    for (std::size_t x = 0; x < width; ++x) has_value[x + 1] = cells[x] ^ other;
#pragma omp simd
    for (std::size_t x = 0; x < width; ++x) beside[x] = has_value[x] | has_value[x + 1] | has_value[x + 2];
  }
  std::uint8_t* const cells = cells_.data();
  const std::uint8_t* const beside = is_beside.data();
  const std::uint8_t* const is_fixed = fixed.cells_.data();
  const std::size_t count = cells_.size();
#pragma omp simd
  for (std::size_t place = 0; place < count; ++place) {
    const int is_near = beside[place] | beside[place + width] | beside[place + 2 * width];
    cells[place] = static_cast<std::uint8_t>(((cells[place] ^ other) | (is_near & ~is_fixed[place])) ^ other);
  }
}

// Runs of like cells in a row are joined with those that they touch in the row before. Each area keeps its
// first run as its root, so areas are numbered in the order in which the rows meet them.
std::vector<int> CellGrid::label_areas() const {
  const auto width = static_cast<std::size_t>(width_);
  std::vector<int> labels(cells_.size());
  std::vector<int> parents;  // for each run, an earlier one of its area, or itself
  const auto parent_of = [&](int run) -> int& { return parents[static_cast<std::size_t>(run)]; };
  const auto root_of = [&](int run) {
    while (parent_of(run) != run) run = parent_of(run) = parent_of(parent_of(run));
    return run;
  };
  for (std::size_t first = 0; first < cells_.size(); first += width) {
    for (std::size_t place = first; place < first + width; ++place) {
      const bool starts_run = place == first || cells_[place] != cells_[place - 1];
      if (starts_run) parents.push_back(static_cast<int>(parents.size()));
      labels[place] = static_cast<int>(parents.size()) - 1;
      if (first == 0 || cells_[place] != cells_[place - width] ||
          (!starts_run && cells_[place - width] == cells_[place - width - 1]))
        continue;
      const int own = root_of(labels[place]);
      const int below = root_of(labels[place - width]);
      parent_of(std::max(own, below)) = std::min(own, below);
    }
  }
  std::vector<int> areas;
  areas.reserve(parents.size());
  int count = 0;
  for (int run = 0; run < std::ssize(parents); ++run)
    areas.push_back(parent_of(run) == run ? count++ : areas[static_cast<std::size_t>(parent_of(run))]);
  for (int& label : labels) label = areas[static_cast<std::size_t>(label)];
  return labels;
}

void CellGrid::fill_holes_without(const CellGrid& kept_open) {
  const std::vector<int> labels = label_areas();
  std::vector<std::uint8_t> is_hole(cells_.size(), 1);  // by label
  const auto keep_open = [&](std::size_t place) { is_hole[static_cast<std::size_t>(labels[place])] = 0; };
  for (int x = 0; x < width_; ++x) {
    for (const int y : {0, height_ - 1}) keep_open(place_of(x, y));
  }
  for (int y = 0; y < height_; ++y) {
    for (const int x : {0, width_ - 1}) keep_open(place_of(x, y));
  }
  for (std::size_t place = 0; place < cells_.size(); ++place) {
    if (kept_open.cells_[place] != 0) keep_open(place);
  }
  for (std::size_t place = 0; place < cells_.size(); ++place)
    cells_[place] |= is_hole[static_cast<std::size_t>(labels[place])];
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
