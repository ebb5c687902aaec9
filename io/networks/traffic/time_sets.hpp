// Reads the days and hours at which a row of one of GMNS's tables `*_tod` holds.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/networks/import/importer.hpp"

namespace pathmill {

struct TimeSet {
  std::array<bool, 7> days{};  // from Monday
  double start = 0;            // seconds since midnight
  double end = 0;              // on the next day, unless it is after `start`

  // Each day's start and end, in seconds since Monday began. The last may end after the week.
  std::vector<std::pair<double, double>> spans() const;
  bool holds(double second_of_week) const;
};

using TimeSets = std::map<std::string, TimeSet>;

// Reads time_set_definitions.csv.
TimeSets read_time_sets(Importer& importer, const Table& table);

// The columns `time_day` and `timeday_id` of one table.
class TimeSetReader {
 public:
  TimeSetReader(const Table& table, ColumnFinder& finder, const TimeSets& named);

  TimeSet read(const Block& block, std::size_t row) const;

 private:
  const Table& table_;
  const TimeSets& named_;
  std::optional<std::size_t> time_day_;
  std::optional<std::size_t> name_;
};

}  // namespace pathmill
