// Where the edges' cost or time came from, so that it follows an update of those columns, even on a later
// night.
#pragma once

#include <string>
#include <vector>

#include "io/tables/cells/number_column.hpp"
#include "kernels/model/network.hpp"

namespace pathmill {

// One term of the sum that gave a weight.
struct OriginTerm {
  std::string key;  // of its column; empty for a constant
  double factor = 1;
  double divisor = 1;
  Measure measure = Measure::plain;
  std::string unit{};            // of its column, if the table tells it
  double per_time = 0;           // if the column is the edges' time: its value for a time of 1
  std::vector<double> values{};  // for each edge, if there is an update; empty for a constant
};

struct WeightOrigin {
  std::vector<OriginTerm> terms;
  bool is_length_over_speed = false;
};

// The origin as a network file keeps it: terms such as `0.25*length` with spaces between, or `length/speed`.
// Each factor applies to the column as it is stored. Empty if the weight is just the column named `weight`.
std::string stored_formula(const WeightOrigin& origin, std::string_view weight, const TimeScale& scale);

// The keys of the columns in a stored formula, with spaces between.
std::string columns_of_formula(const std::string& formula);

// The origin of a stored network's `weight`, which is "cost" or "time", with the values of its columns.
// Without a formula, a column that equals the weight on every edge counts as its origin.
WeightOrigin restored_origin(const std::string& formula, std::string_view weight, const EdgeTable& edges);

}  // namespace pathmill
