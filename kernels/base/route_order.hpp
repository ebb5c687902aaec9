// The order in which the kernels prefer routes: by the first weight, then the second, and then the hops.
#pragma once

#include <cstdint>

#include "kernels/model/route.hpp"

namespace pathmill {

inline bool is_shorter(Length one, std::uint32_t one_hops, Length other, std::uint32_t other_hops) {
  return one.first <= other.first && (one.first < other.first || one.second < other.second ||
                                      (one.second == other.second && one_hops < other_hops));
}

}  // namespace pathmill
