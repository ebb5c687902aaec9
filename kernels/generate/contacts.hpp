// Generates seeded contact data, for demos, tests and benchmarks.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/model/network.hpp"

namespace pathmill {

struct ContactShape {
  std::size_t person_count = 10'000;  // at least 2
  std::size_t contact_count = 500'000;
  std::size_t day_count = 14;  // at least 1
  bool is_directed = false;
};

// People who meet in their household, in their class or team, and now and then anywhere. As with proximity
// sensors, a meeting is a run of contacts 20 seconds apart. Times are seconds from the first midnight, and
// the rows are in no order of time. Throws std::invalid_argument for a shape that cannot be built.
Network generate_contacts(const ContactShape& shape, std::uint64_t seed);

}  // namespace pathmill
