// Draws random queries, for `pathmill generate queries`.
#pragma once

#include <vector>

#include "kernels/generate/pairs.hpp"
#include "kernels/model/network.hpp"
#include "kernels/model/query.hpp"

namespace pathmill {

struct QueryRecipe {
  PairRecipe pairs;
  std::vector<Kind> kinds;  // the rows take them in turn; if empty, the network's usual one
  Fields fields;            // each reaches the rows whose kind uses it
};

// A seeded batch. What a kind needs and `fields` lacks is filled in: a slack of 0.2, a departure at a
// random time of the period, a `max_wait` of a hundredth of the contacts' time span.
// Throws std::invalid_argument if the network has no rows for a kind.
QueryTable sample_queries(const Network& network, const QueryRecipe& recipe);

}  // namespace pathmill
