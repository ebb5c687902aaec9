// Reads the options that fill the empty cells of a batch. Both calls throw InputError for one that cannot be
// read or is out of range.
#pragma once

#include <string>
#include <vector>

#include "io/queries/read_queries.hpp"

namespace pathmill {

// All but the texts and --max.
FieldValues parse_default_values(const QueryOptions& options, const QueryClock& clock);

// One pair of --max.
struct DefaultLimit {
  std::string column;  // as Limit::column has it
  double most;         // in that column's unit
};
std::vector<DefaultLimit> parse_default_limits(const QueryOptions& options, const NamedNetwork& named,
                                               const QueryClock& clock);

}  // namespace pathmill
