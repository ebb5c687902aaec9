// What the searches over instants and over contacts that last have in common.
#pragma once

#include <vector>

#include "kernels/base/instruction_set.hpp"
#include "kernels/contacts/index/contact_index.hpp"
#include "kernels/contacts/instants/reached_table.hpp"

namespace pathmill {

class ChainFinder {
 public:
  virtual ~ChainFinder() = default;

  // The best chain between two different people. Every chain is known to have at least `lower` hops.
  ChainResult between(ChainQuery query, ChainObjective objective, Kernel kernel, Allowance& allowance,
                      Hops lower = 1);

  // Enters in `table` everyone whom a walk joins to the query's one end, with the chains that it comes
  // across. Returns how many hops a walk to anybody else would need: endless_hops if it has missed nobody.
  virtual Hops search_walks(const ChainQuery& query, TimeDirection direction, ReachedTable& table,
                            Allowance& allowance) = 0;

  // The earliest moments at which the steps of a chain between the query's two ends can infect.
  virtual std::vector<Instant> moments(const ChainQuery& query, const Chain& chain) const = 0;

 protected:
  virtual ChainResult settle(const ChainQuery& query, Kernel kernel, HopBounds bounds,
                             Allowance& allowance) = 0;
  // Of the chains that arrive first, the one of fewest hops.
  virtual ChainResult earliest_arrival(ChainQuery query, Kernel kernel, Allowance& allowance) = 0;
};

}  // namespace pathmill
