// The weights of a route under limits: the cost that is minimised, and the totals that are limited.
#pragma once

#include <cstddef>
#include <vector>

namespace pathmill {

// An arc has one weight for each resource: first the cost, then the time, then each limited column.
inline constexpr std::size_t cost_resource = 0;
inline constexpr std::size_t time_resource = 1;
inline constexpr std::size_t first_column_resource = 2;

// One value for each resource: the totals of a route, its limits, or multipliers.
using Resources = std::vector<double>;

// The Lagrangian weight of `totals`, which holds a finite value for each multiplier.
inline double weigh(const Resources& multipliers, const double* totals) {
  double weight = 0;
  for (std::size_t resource = 0; resource < multipliers.size(); ++resource)
    weight += multipliers[resource] * totals[resource];
  return weight;
}

// The greatest Lagrangian weight within `limits`, which may be infinite.
inline double weigh_limits(const Resources& multipliers, const Resources& limits) {
  double weight = 0;
  for (std::size_t resource = 0; resource < multipliers.size(); ++resource)
    weight += multipliers[resource] > 0 ? multipliers[resource] * limits[resource] : 0;
  return weight;
}

}  // namespace pathmill
