#include "kernels/roads/itinerary/states.hpp"

#include <algorithm>
#include <utility>

namespace pathmill::itinerary {
namespace {

State between(const State& one, const State& other, double share) {
  State state;
  for (std::size_t axis = 0; axis < axis_count; ++axis)
    state[axis] = one[axis] + share * (other[axis] - one[axis]);
  return state;
}

// Adds the points where the segments between the corners cross a value. Every new corner of a cut is among
// them.
void add_crossings(Corners& corners, Axis axis, double value, double tolerance) {
  const std::size_t count = corners.size();
  for (std::size_t low = 0; low < count; ++low) {
    if (!(corners[low][axis] < value - tolerance)) continue;
    for (std::size_t high = 0; high < count; ++high) {
      if (!(corners[high][axis] > value + tolerance)) continue;
      const double share = (value - corners[low][axis]) / (corners[high][axis] - corners[low][axis]);
      corners.push_back(between(corners[low], corners[high], share));
      corners.back()[axis] = value;
    }
  }
}

bool is_as_good_as(const State& state, const State& wanted, bool can_wait, const State& tolerance) {
  for (const Axis axis : {clock, driven, drained, mark}) {
    if (state[axis] > wanted[axis] + tolerance[axis]) return false;
  }
  return can_wait || state[clock] >= wanted[clock] - tolerance[clock];
}

// The common case, which needs no cuts: each axis leaves an interval of the segment.
std::optional<State> on_segment(const State& one, const State& other, const State& wanted, bool can_wait,
                                const State& tolerance) {
  double first = 0;
  double last = 1;
  const auto narrow = [&](double excess_of_one, double excess_of_other, double allowed) {
    if (excess_of_one > allowed && excess_of_other > allowed) return false;
    if (excess_of_one > allowed)
      first = std::max(first, (excess_of_one - allowed) / (excess_of_one - excess_of_other));
    if (excess_of_other > allowed)
      last = std::min(last, (allowed - excess_of_one) / (excess_of_other - excess_of_one));
    return first <= last;
  };
  for (const Axis axis : {clock, driven, drained, mark}) {
    if (!narrow(one[axis] - wanted[axis], other[axis] - wanted[axis], tolerance[axis])) return std::nullopt;
  }
  if (!can_wait && !narrow(wanted[clock] - one[clock], wanted[clock] - other[clock], tolerance[clock]))
    return std::nullopt;
  return between(one, other, one[clock] <= other[clock] ? first : last);
}

}  // namespace

State lower_corner(std::span<const State> corners) {
  State least = corners.front();
  for (const State& corner : corners.subspan(1)) {
    for (std::size_t axis = 0; axis < axis_count; ++axis) least[axis] = std::min(least[axis], corner[axis]);
  }
  return least;
}

void keep_up_to(Corners& corners, Axis axis, double most, double tolerance) {
  const auto is_beyond = [&](const State& corner) { return corner[axis] > most + tolerance; };
  if (std::none_of(corners.begin(), corners.end(), is_beyond)) return;
  add_crossings(corners, axis, most, tolerance);
  std::erase_if(corners, is_beyond);
}

void keep_from(Corners& corners, Axis axis, double least, double tolerance) {
  add_crossings(corners, axis, least, tolerance);
  std::erase_if(corners, [&](const State& corner) { return corner[axis] < least - tolerance; });
}

void raise_to(Corners& corners, Axis axis, double least) {
  if (corners.size() > 1) add_crossings(corners, axis, least, 0);
  for (State& corner : corners) corner[axis] = std::max(corner[axis], least);
}

std::optional<State> state_as_good_as(std::span<const State> corners, const State& wanted, bool can_wait,
                                      const State& tolerance) {
  if (corners.size() == 1)
    return is_as_good_as(corners[0], wanted, can_wait, tolerance) ? std::optional(corners[0]) : std::nullopt;
  if (corners.size() == 2) return on_segment(corners[0], corners[1], wanted, can_wait, tolerance);
  Corners left(corners.begin(), corners.end());
  if (!can_wait) {
    keep_up_to(left, clock, wanted[clock], tolerance[clock]);
    keep_from(left, clock, wanted[clock], tolerance[clock]);
  }
  for (const Axis axis : {mark, driven, drained}) keep_up_to(left, axis, wanted[axis], tolerance[axis]);
  if (left.empty()) return std::nullopt;
  const State& earliest = *std::min_element(left.begin(), left.end());
  return earliest[clock] <= wanted[clock] + tolerance[clock] ? std::optional(earliest) : std::nullopt;
}

void drop_needless(Corners& corners, bool can_wait, const State& tolerance) {
  const auto drop_each = [&](const auto& is_needless) {
    for (std::size_t place = corners.size(); place-- > 0 && corners.size() > 1;) {
      std::swap(corners[place], corners.back());
      if (is_needless(std::span<const State>(corners).first(corners.size() - 1), corners.back()))
        corners.pop_back();
    }
  };
  // A single other corner is much quicker to try, and leaves few for the full test.
  drop_each([&](std::span<const State> others, const State& corner) {
    return std::any_of(others.begin(), others.end(),
                       [&](const State& other) { return is_as_good_as(other, corner, can_wait, tolerance); });
  });
  if (corners.size() <= 2) return;
  drop_each([&](std::span<const State> others, const State& corner) {
    return state_as_good_as(others, corner, can_wait, tolerance).has_value();
  });
}

}  // namespace pathmill::itinerary
