// Seeded rush hours and tolls for a network's edges.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/model/network.hpp"

namespace pathmill {

enum class ProfileStyle : std::uint8_t {
  rush,  // a few shared profiles: two daily peaks on the faster half of the edges, and tolls on some of those
  jagged,  // every edge has a random toll and a random factor of its own, as in Yang et al.'s experiments
};

struct ProfileRecipe {
  ProfileStyle style = ProfileStyle::rush;
  std::size_t pieces = 10;  // of each toll profile, and of each jagged time profile; at least 1
  Duration period{86400};   // a day, in the unit of the edges' times
  std::uint64_t seed = 1;
};

// Replaces the profiles and the period of a network that has edges. Tolls scale with the mean edge cost.
void add_profiles(Network& network, const ProfileRecipe& recipe = {});

}  // namespace pathmill
