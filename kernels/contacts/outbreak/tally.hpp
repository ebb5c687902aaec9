// What some runs of one outbreak came to. It holds counts alone, so parts add up alike in any order.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "kernels/model/ids.hpp"

namespace pathmill {

// How many runs had each value of a whole number, such as their size.
class RunCounts {
 public:
  void add(std::int64_t value, std::uint32_t runs = 1) { runs_of_value_[value] += runs; }
  void add(const RunCounts& other);

  const std::map<std::int64_t, std::uint32_t>& by_value() const { return runs_of_value_; }
  std::uint64_t runs() const;
  double mean() const;
  double standard_error() const;  // of the mean; NaN for one run
  // The least value that this many percent of the runs do not exceed.
  std::int64_t percentile(unsigned percent) const;
  double share_from(double least) const;

  bool operator==(const RunCounts&) const = default;

 private:
  std::map<std::int64_t, std::uint32_t> runs_of_value_;
};

struct InfectionCount {
  VertexId person;
  std::uint32_t runs;
  bool operator==(const InfectionCount&) const = default;
};

// The reasons for which somebody is shut away.
enum class Restriction : std::uint8_t { isolation, closure, quarantine };
inline constexpr std::size_t restriction_count = 3;

struct OutbreakTally {
  RunCounts sizes;
  std::vector<InfectionCount> people;  // by rising id; all who were ever infected, but for the sources
  std::uint32_t ongoing_runs = 0;      // in which somebody was still infected at the end
  // The new infections of each day. A run without any on that day is left out.
  std::map<std::uint32_t, RunCounts> incidence;
  std::array<__uint128_t, restriction_count> lost_ticks{};

  void add(const OutbreakTally& other);

  void add_days_lost(Restriction restriction, double days);
  double mean_days_lost(Restriction restriction) const;

  bool operator==(const OutbreakTally&) const = default;
};

}  // namespace pathmill
