// Returns which walks of k hops are chains, by an algebraic sieve of 2^k sweeps over their contacts.
//
// Each walk is a product of one random field element for each of its contacts and one for each of its people.
// A person's element is a sum over a subset of k labels. Added up over all subsets, a walk's people give
// a determinant, which is zero if somebody repeats. So a sum that is not zero proves a chain, and a zero
// hides one with probability at most 2k / 2^64.
//
// Thejaswi, Lauri and Gionis, "Restless reachability problems in temporal graphs"; Proposition 2 in Zschoche,
// "Restless temporal path parameterized above lower bounds".
#pragma once

#include <functional>

#include "kernels/contacts/instants/event_subgraph.hpp"
#include "kernels/contacts/instants/galois_field.hpp"
#include "kernels/model/support/random.hpp"

namespace pathmill {

class Sieve {
 public:
  // More hops would take years.
  static constexpr Hops most_hops = 48;

  Sieve(const EventSubgraph& subgraph, InstructionSet instructions, std::uint64_t seed);

  // Lays out the walks that start with one of `starts` and whose arc number h, from 1, is admitted at h.
  // Returns the greatest length up to `hops` that such a walk has.
  Hops lay_out(IdRange<ArcId> starts, Hops hops, const std::function<bool(ArcId, Hops)>& admits,
               Allowance& allowance);

  // The last arcs of the chains of exactly `hops` hops among those walks.
  std::vector<ArcId> chain_ends(Hops hops, Allowance& allowance);

  // A chain of `hops` hops that ends with `last`, one of chain_ends(hops). Empty if the allowance runs out.
  std::vector<ArcId> witness(Hops hops, ArcId last, Allowance& allowance);

 private:
  struct Node {
    ArcId arc;
    std::uint32_t head;        // in heads_
    std::uint32_t next_begin;  // in the next layer
    std::uint32_t next_end;
  };
  struct Layer {
    std::vector<Node> nodes;
    std::vector<FieldElement> weights;
  };

  void add_node(Layer& layer, ArcId arc);
  std::vector<FieldElement> sums(Hops hops, const std::vector<std::uint32_t>& banned, Allowance& allowance);
  void sweep(Hops hops, const std::vector<FieldElement>& head_values);

  const EventGraph& graph_;
  InstructionSet instructions_;
  Random random_;
  std::vector<Layer> layers_;
  std::vector<PersonId> heads_;
  IdVector<PersonId, std::uint32_t> head_number_;
  std::vector<FieldElement> values_;
  std::vector<FieldElement> factors_;
  std::vector<FieldElement> changes_;
};

// Settles `bounds` up to the subgraph's limit with one sieve for each length, unless the allowance runs out.
void sieve_chains(const EventSubgraph& subgraph, InstructionSet instructions, std::uint64_t seed,
                  HopBounds& bounds, Allowance& allowance);

}  // namespace pathmill
