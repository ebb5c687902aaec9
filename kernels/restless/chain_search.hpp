// Answers one question about two different people: the chain of fewest hops, or the one that arrives first.
#pragma once

#include "kernels/core/instruction_set.hpp"
#include "kernels/restless/walk_search.hpp"

namespace pathmill {

struct ChainResult {
  Chain chain;              // the best that was found, if any
  bool is_decided = false;  // the chain is the best there is, or there is none
  Hops least_hops = 1;      // proved; above endless_hops if no chain of any length exists
  Kernel kernel = Kernel::cascade;
};

class ChainSearch {
 public:
  ChainSearch(const Network& network, const ContactIndex& index, InstructionSet instructions);

  // `kernel` is cascade, sieve or above_bound. Every chain is known to have at least `floor` hops.
  ChainResult fewest_hops(const ChainQuestion& question, Kernel kernel, Allowance& allowance, Hops floor = 1);

  // Of the chains that arrive first, the one of fewest hops.
  ChainResult earliest_arrival(ChainQuestion question, Kernel kernel, Allowance& allowance);

 private:
  ChainResult search(const ChainQuestion& question, Kernel kernel, Finding finding, Allowance& allowance);

  const ContactTable& contacts_;
  const ContactIndex& index_;
  InstructionSet instructions_;
  WalkSearch walks_;
};

}  // namespace pathmill
