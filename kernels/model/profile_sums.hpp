// Makes profiles from others: the same one over a longer period, and the sum of two tolls.
#pragma once

#include <span>
#include <vector>

#include "kernels/model/network.hpp"

namespace pathmill {

// The profiles, which repeat after `period`, written out `count` times.
ProfileTable repeated_profiles(const ProfileTable& profiles, Duration period, std::size_t count);

// The toll that is the sum of two at every moment. Both must have points. `repeats` says if they have a
// period.
std::vector<ProfilePoint> summed_tolls(std::span<const ProfilePoint> one, std::span<const ProfilePoint> other,
                                       bool repeats);

// Returns the id of the new profile.
ProfileId append_profile(std::span<const ProfilePoint> points, ProfileTable& table);

}  // namespace pathmill
