// Returns the chain of fewest hops between two different people, or the one that arrives first.
//
// The shortest walk settles most questions. For the others, an exact kernel searches ever wider subgraphs.
//
// The problem is that of Casteigts, Himmel, Molter and Zschoche, "Finding temporal paths under waiting time
// constraints".
#pragma once

#include "kernels/contacts/instants/chain_finder.hpp"
#include "kernels/contacts/instants/walk_search.hpp"

namespace pathmill {

// For contacts that are instants. Its kernels are cascade, sieve and above_bound.
class ChainSearch final : public ChainFinder {
 public:
  ChainSearch(const Network& network, const ContactIndex& index, InstructionSet instructions);

  Hops search_walks(const ChainQuery& question, TimeDirection direction, ReachedTable& table,
                    Allowance& allowance) override;
  std::vector<Instant> moments(const ChainQuery& question, const Chain& chain) const override;

 private:
  ChainResult settle(const ChainQuery& question, Kernel kernel, HopBounds bounds,
                     Allowance& allowance) override;
  ChainResult earliest_arrival(ChainQuery question, Kernel kernel, Allowance& allowance) override;
  void enter_level(const ChainQuery& question, TimeDirection direction, ReachedTable& table,
                   Allowance& allowance);

  const VertexTable& people_;
  const ContactTable& contacts_;
  const ContactIndex& index_;
  InstructionSet instructions_;
  WalkSearch walks_;
};

}  // namespace pathmill
