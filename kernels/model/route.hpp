// What a road search returns, and the objectives by which routes are compared.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/model/ids.hpp"
#include "kernels/model/quantities.hpp"

namespace pathmill {

// The cost and time of an edge or a route, in ticks (see EdgeWeights).
struct Totals {
  Cost cost;
  Duration time;

  static constexpr Totals infinite() { return {Cost::infinite(), Duration::infinite()}; }
  friend constexpr Totals operator+(Totals a, Totals b) { return {a.cost + b.cost, a.time + b.time}; }
  friend constexpr bool operator==(Totals a, Totals b) = default;
  friend constexpr bool operator<(Totals a, Totals b) {
    return a.cost < b.cost || (a.cost == b.cost && a.time < b.time);
  }
};

// What a shortest path minimises first. The other weight breaks ties.
enum class Objective : std::uint8_t { cost, time };

// Totals in the order of an objective.
struct Length {
  double first = 0;
  double second = 0;

  static constexpr Length infinite() { return {Cost::infinite().value, Cost::infinite().value}; }
  static constexpr Length of(Totals totals, Objective objective) {
    return objective == Objective::cost ? Length{totals.cost.value, totals.time.value}
                                        : Length{totals.time.value, totals.cost.value};
  }
  constexpr Totals totals(Objective objective) const {
    return objective == Objective::cost ? Totals{{first}, {second}} : Totals{{second}, {first}};
  }
  constexpr bool is_finite() const { return first < infinite().first; }
  friend constexpr Length operator+(Length a, Length b) { return {a.first + b.first, a.second + b.second}; }
  friend constexpr bool operator==(Length a, Length b) = default;
  friend constexpr bool operator<(Length a, Length b) {
    return a.first <= b.first && (a.first < b.first || a.second < b.second);
  }
};

struct Route {
  Totals totals;
  std::vector<RowId> rows;
};

// What each row of a route comes to once it is part of an answer.
inline constexpr std::size_t bytes_per_answered_step = 4 * sizeof(RowId);

// The ends of a search. The target is an arrival vertex of the topology, and differs from the source.
struct Ends {
  VertexId source;
  VertexId target;
};

}  // namespace pathmill
