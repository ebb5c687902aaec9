// Brute force for contact networks: every chain, one by one. Times and limits must be exact in binary.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "kernels/model/network.hpp"
#include "kernels/model/query.hpp"
#include "kernels/model/support/random.hpp"

namespace pathmill::oracle {

struct Contact {
  std::uint32_t source;
  std::uint32_t target;
  double time;
};

Network contact_network(std::size_t people, const std::vector<Contact>& contacts, bool directed = false);

// A few people, with loops, duplicates, equal stamps and groups that linger, so that many walks are not
// chains.
Network random_contact_network(Random& random);
Fields random_chain_limits(Random& random);

// A line of 60 hops from person 0 to person 60. Two shortcuts, of which a path can take one, save `saving`
// hops but wait longer than 2. A loop of `saving` - 1 hops fills that wait, which makes a walk of 59 hops.
Network line_with_shortcuts(std::uint32_t saving);

struct BestChains {
  std::size_t fewest_hops;
  double first_arrival;
  std::size_t hops_of_first;  // the fewest among the chains that arrive first
};

// For each person other than `source` to whom a chain leads.
std::map<VertexId, BestChains> best_chains(const Network& network, VertexId source, const Fields& limits);

// The same for walks that may repeat people other than their two ends, but not in a U-turn. 0 if there is
// none.
std::size_t fewest_walk_hops(const Network& network, VertexId source, VertexId target, const Fields& limits);

// The fewest hops from a person, not before `time`, to `target` with unlimited waits. 0 if there is no way.
std::size_t temporal_distance(const Network& network, VertexId person, double time, VertexId target);

}  // namespace pathmill::oracle
