// Brute force for contacts that last and for people's own limits: every sequence of people, with the set of
// moments at which it can arrive. All times must be whole numbers from 0 to 62; the earliest times then are
// too.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "kernels/model/network.hpp"
#include "kernels/model/support/random.hpp"

namespace pathmill::oracle {

// NaN sets no limit.
struct ChainLimits {
  double min_wait;
  double max_wait;
  double max_hops;
  double depart;
  double depart_by;
  double arrive_after;
  double arrive_by;
  bool depart_is_infection;
  std::vector<std::uint8_t> avoided;  // empty, or one for each contact
  // If not empty, the avoided contacts are so only between each pair of these times, which are not included.
  std::vector<double> avoided_between{};
};

// A few people who stay together, so that many walks are not chains. Half the networks limit some people.
Network random_lasting_network(Random& random, bool has_ends);
ChainLimits random_lasting_limits(Random& random, const Network& network);

struct BestLastingChains {
  std::size_t fewest_hops;
  double arrival_of_fewest;  // the earliest
  double first_arrival;
  std::size_t hops_of_first;  // the fewest
};

// For each person other than `source` to whom a chain leads.
std::map<VertexId, BestLastingChains> best_lasting_chains(const Network& network, VertexId source,
                                                          const ChainLimits& limits);

}  // namespace pathmill::oracle
