// Reads the trips of the Transportation Networks collection: blocks of "Origin 1", then "2 : 100.0; 3
// : 5.5;".
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace pathmill {

struct TntpTrips {
  std::uint64_t origin;
  std::uint64_t destination;
  double weight;
  std::uint64_t line;
};

// Shows `take` each entry, and returns the number of zones that the file declares, which count from 1.
// Returns nothing if it is not such a file. Throws InputError.
std::optional<std::uint64_t> read_tntp_trips(const std::string& path,
                                             const std::function<void(const TntpTrips&)>& take);

}  // namespace pathmill
