#pragma once

#include <cstdint>
#include <vector>

#include "kernels/model/ids.hpp"

namespace pathmill {

struct InfectionCount {
  VertexId person;
  std::uint32_t runs;
  bool operator==(const InfectionCount&) const = default;
};

// What some runs of one outbreak came to. It holds counts alone, so parts add up alike in any order.
struct OutbreakTally {
  std::vector<std::uint32_t> runs_of_size;  // ends with the largest size that occurred
  std::vector<InfectionCount> people;       // by rising id; all who were ever infected, but for the source

  void add(const OutbreakTally& other);

  std::uint64_t runs() const;
  double mean() const;
  double standard_error() const;  // of the mean; NaN for one run
  // The least size that this many percent of the runs do not exceed.
  std::size_t percentile(unsigned percent) const;

  bool operator==(const OutbreakTally&) const = default;
};

}  // namespace pathmill
