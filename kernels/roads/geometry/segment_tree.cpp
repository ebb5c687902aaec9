#include "kernels/roads/geometry/segment_tree.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

namespace pathmill {
namespace {

constexpr double earth_radius_metres = 6'371'008.8;
constexpr std::size_t segments_in_a_leaf = 8;

SpherePoint minus(const SpherePoint& a, const SpherePoint& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
double dot(const SpherePoint& a, const SpherePoint& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

// The position of the segment's nearest point, and the squared chord to it.
std::pair<double, double> approach(const RatedSegment& segment, const SpherePoint& point) {
  const SpherePoint along = minus(segment.to, segment.from);
  SpherePoint gap = minus(point, segment.from);
  const double ahead = dot(gap, along);
  if (!(ahead > 0)) return {0, dot(gap, gap)};
  const double position = std::min(1.0, ahead / dot(along, along));
  SpherePoint foot;
  for (std::size_t axis = 0; axis < foot.size(); ++axis)
    foot[axis] = segment.from[axis] + position * along[axis];
  const double lift = 1 / std::sqrt(dot(foot, foot));
  for (std::size_t axis = 0; axis < foot.size(); ++axis) gap[axis] = point[axis] - foot[axis] * lift;
  return {position, dot(gap, gap)};
}

}  // namespace

SpherePoint on_unit_sphere(double lon, double lat) {
  constexpr double radians = std::numbers::pi / 180;
  return {std::cos(lat * radians) * std::cos(lon * radians),
          std::cos(lat * radians) * std::sin(lon * radians), std::sin(lat * radians)};
}

double metres_of_chord(double squared_chord) {
  return 2 * earth_radius_metres * std::asin(std::min(1.0, std::sqrt(squared_chord) / 2));
}

struct SegmentTree::Search {
  SpherePoint point;
  std::uint32_t least_rating;
  double squared_chord;
  const RatedSegment* segment = nullptr;
  double position = 0;

  double squared_chord_to(const Box& box) const {
    if (box.best_rating < least_rating) return INFINITY;
    double sum = 0;
    for (std::size_t axis = 0; axis < point.size(); ++axis) {
      const double gap = std::max(0.0, std::max(box.low[axis] - point[axis], point[axis] - box.high[axis]));
      sum += gap * gap;
    }
    return sum;
  }
};

SegmentTree::SegmentTree(std::vector<RatedSegment> segments)
    : segments_(std::move(segments)), boxes_(2 * std::bit_ceil(segments_.size() / segments_in_a_leaf + 1)) {
  build(1, 0, segments_.size());
}

void SegmentTree::build(std::size_t box, std::size_t first, std::size_t last) {
  Box bounds{{2, 2, 2}, {-2, -2, -2}, 0};
  for (std::size_t place = first; place < last; ++place) {
    const RatedSegment& segment = segments_[place];
    const SpherePoint along = minus(segment.to, segment.from);
    const double bulge = dot(along, along) / 4 + 1e-15;  // no less than that of the arc over its chord
    for (std::size_t axis = 0; axis < along.size(); ++axis) {
      bounds.low[axis] = std::min(bounds.low[axis], std::min(segment.from[axis], segment.to[axis]) - bulge);
      bounds.high[axis] = std::max(bounds.high[axis], std::max(segment.from[axis], segment.to[axis]) + bulge);
    }
    bounds.best_rating = std::max(bounds.best_rating, segment.rating);
  }
  boxes_[box] = bounds;
  if (last - first <= segments_in_a_leaf) return;
  const SpherePoint sides = minus(bounds.high, bounds.low);
  const auto axis = static_cast<std::size_t>(std::max_element(sides.begin(), sides.end()) - sides.begin());
  const std::size_t middle = (first + last) / 2;
  std::nth_element(segments_.data() + first, segments_.data() + middle, segments_.data() + last,
                   [axis](const RatedSegment& a, const RatedSegment& b) {
                     return a.from[axis] + a.to[axis] < b.from[axis] + b.to[axis];
                   });
  build(2 * box, first, middle);
  build(2 * box + 1, middle, last);
}

void SegmentTree::search(std::size_t box, std::size_t first, std::size_t last, Search& state) const {
  if (last - first > segments_in_a_leaf) {
    const std::array bounds{first, (first + last) / 2, last};
    const std::array gaps{state.squared_chord_to(boxes_[2 * box]),
                          state.squared_chord_to(boxes_[2 * box + 1])};
    const std::size_t nearer = gaps[1] < gaps[0] ? 1 : 0;
    for (const std::size_t half : {nearer, 1 - nearer}) {
      if (gaps[half] <= state.squared_chord) search(2 * box + half, bounds[half], bounds[half + 1], state);
    }
    return;
  }
  for (std::size_t place = first; place < last; ++place) {
    const RatedSegment& segment = segments_[place];
    if (segment.rating < state.least_rating) continue;
    const auto [position, squared_chord] = approach(segment, state.point);
    const bool wins_tie = state.segment == nullptr || segment.number < state.segment->number;
    if (squared_chord < state.squared_chord || (squared_chord == state.squared_chord && wins_tie))
      state = {state.point, state.least_rating, squared_chord, &segment, position};
  }
}

std::optional<SegmentHit> SegmentTree::nearest(const SpherePoint& point, std::uint32_t least_rating,
                                               double most_metres) const {
  const double half_angle = most_metres / earth_radius_metres / 2;
  const double chord = half_angle < std::numbers::pi / 2 ? 2 * std::sin(half_angle) : 3;
  Search state{point, least_rating, chord * chord};
  search(1, 0, segments_.size(), state);
  if (state.segment == nullptr) return std::nullopt;
  return SegmentHit{state.segment->number, state.segment->rating, state.position,
                    metres_of_chord(state.squared_chord)};
}

}  // namespace pathmill
