// The states in which a vehicle can be at a vertex, as convex sets.
//
// How long it charges, and how long it waits for a jam to clear, are continuous choices whose worth shows
// only later. So a label keeps all their outcomes. Along one route, and within one linear piece of each
// profile, these form a convex polytope, which is stored as its corners. Mostly it is a point or a segment.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace pathmill::itinerary {

// Less is better along each of the first four.
enum Axis : std::size_t {
  clock,    // the time
  driven,   // since the last break
  drained,  // the battery's charge, negated
  mark,     // says how early the earlier stops were reached, where that is being decided; else 0
  begun,    // when the last move began, which is kept only to trace a schedule back
  axis_count
};

using State = std::array<double, axis_count>;
using Corners = std::vector<State>;

// The least value on each axis.
State lower_corner(std::span<const State> corners);

// These two cut the set at a value. A corner that misses it by no more than `tolerance` stays.
void keep_up_to(Corners& corners, Axis axis, double most, double tolerance);
void keep_from(Corners& corners, Axis axis, double least, double tolerance);
// Moves all that lies below a value up to it, as waiting does to the time and a full battery to the charge.
void raise_to(Corners& corners, Axis axis, double least);

// A state of the set that is no worse than `wanted` on any axis, the earliest if there are several. Unless
// the vehicle `can_wait`, it must have the same time too.
std::optional<State> state_as_good_as(std::span<const State> corners, const State& wanted, bool can_wait,
                                      const State& tolerance);

// Drops each corner that the others make needless.
void drop_needless(Corners& corners, bool can_wait, const State& tolerance);

}  // namespace pathmill::itinerary
