// Which cases of an outbreak a chain joins, and who could have led to how many of them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "jobs/adapter.hpp"

namespace pathmill {

struct Origin {
  VertexId person;
  std::uint32_t cases;          // the other cases to which a chain leads from this person
  std::uint32_t cases_at_most;  // with the undecided ones
};

struct Investigation {
  // Each ordered pair of cases that is `optimal` or `undecided`, by source and then target, in the order of
  // the cases. A chain has the fewest hops, and arrives first among those.
  std::vector<Answer> links;
  // Everyone who may have led to a case, by falling `cases`. In a tie cases come before other people, then
  // the greater `cases_at_most`, then the lower id.
  std::vector<Origin> origins;
};

// `query` gives the limits, which have no fault; its kind and ends do not count. The cases are distinct.
// Runs on OpenMP's threads, each within `limits.memory`, with the same result for any number of them. After a
// stop the result must be discarded.
Investigation investigate(const Network& network, const Query& query, std::span<const VertexId> cases,
                          const Limits& limits, ArrayStore& store);

}  // namespace pathmill
