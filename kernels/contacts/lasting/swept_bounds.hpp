// Returns who is joined by a chain to each of many people, where the chains themselves do not matter.
//
// Two sweeps bound the answer for all those people at once, and one is exact if nobody's wait is limited.
// Whoever lies between the bounds is left to the search from one end.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernels/contacts/lasting/multi_source_sweep.hpp"

namespace pathmill {

struct SweptBounds {
  struct Person {
    VertexId id;
    OriginSet origins;
  };

  std::vector<Person> joined;
  std::vector<Person> open;  // by walks, but by no chain that the sweep has followed
  // Not 0 if the sweep over all walks was given up, and the two lists are empty. It is what the other cost.
  std::uint64_t effort_of_chains = 0;

  std::vector<VertexId> open_for(std::size_t origin) const;
  std::size_t open_origin_count() const;
};

// For at most OriginSet::capacity origins, and a query without ends. Returns nothing if sweeps cannot answer
// such a query, or if the allowance runs out. With `may_give_up`, it does so where walks lead much
// further than chains, since the search from one end may then be quicker.
std::optional<SweptBounds> sweep_bounds(const TimedContacts& contacts, const ChainQuery& query,
                                        TimeDirection direction, std::span<const VertexId> origins,
                                        MultiSourceSweep& sweep, Allowance& allowance,
                                        bool may_give_up = false);

}  // namespace pathmill
