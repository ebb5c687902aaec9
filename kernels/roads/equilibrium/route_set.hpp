// The trips of one class from one origin, and the routes among which they are split.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/roads/equilibrium/carriageway.hpp"

namespace pathmill {

struct UsedRoute {
  double trips = 0;
  double fixed_cost = 0;   // the part of its cost that no flow changes: tolls, lengths, turns
  std::uint32_t pair = 0;  // among those of its origin
  std::uint32_t step_count = 0;
  std::uint64_t first_step = 0;
};

struct RouteSet {
  std::vector<UsedRoute> routes;     // by pair
  std::vector<CarriagewayId> steps;  // of each route, from its destination back to its origin

  std::span<const CarriagewayId> steps_of(const UsedRoute& route) const {
    return {steps.data() + route.first_step, route.step_count};
  }
  void transfer(auto& archive) { archive(routes, steps); }
};

}  // namespace pathmill
