// Returns the best chain over contacts that last, exactly and without cutting them into instants.
//
// Frontiers from both ends find the shortest walk, which mostly is a chain. If not, two exact methods take
// turns from either end with growing effort: a depth-first search with nogoods, and frontiers that remember
// whoever has repeated. Those frontiers in turn give the depth-first search better potentials.
//
// The problem is that of Casteigts, Himmel, Molter and Zschoche, "Finding temporal paths under waiting time
// constraints", with an interval for each contact.
#pragma once

#include <array>
#include <memory>

#include "kernels/contacts/instants/chain_finder.hpp"
#include "kernels/contacts/lasting/nogood_search.hpp"

namespace pathmill {

class IntervalSearch final : public ChainFinder {
 public:
  explicit IntervalSearch(const TimedContacts& contacts);

  Hops search_walks(const ChainQuery& query, TimeDirection direction, ReachedTable& table,
                    Allowance& allowance) override;
  std::vector<Instant> moments(const ChainQuery& query, const Chain& chain) const override;

 private:
  // The state of the search from one end.
  struct Side {
    explicit Side(std::size_t person_count) : frontier(person_count), depth_first(person_count) {}

    TransmissionGraph graph;
    IntervalFrontier frontier;
    NogoodSearch depth_first;
  };

  ChainResult settle(const ChainQuery& query, Kernel kernel, HopBounds bounds, Allowance& allowance) override;
  ChainResult earliest_arrival(ChainQuery query, Kernel kernel, Allowance& allowance) override;

  Side& side(TimeDirection direction) { return sides_[index_of(direction)]; }
  ChainResult settle_within(const ChainQuery& query, TickRange last_contact, HopBounds bounds,
                            Allowance& allowance);
  void meet(HopBounds& bounds, Allowance& allowance);
  void grow(TimeDirection direction, const HopBounds& bounds, Allowance& allowance);
  void deepen(TimeDirection direction, bool from_below, HopBounds& bounds, Allowance& allowance);
  bool relax(TimeDirection direction, HopBounds& bounds, Allowance& allowance);
  bool learn(const Chain& walk, const TransmissionGraph& forward);
  Tick earliest_walk(const ChainQuery& query, TickRange last_contact, Allowance& allowance);
  // The frontier of search_walks(). If `hub` is given, stops once most walks have loops and one keeps
  // returning to one person, and sets it to them.
  Hops enter_walks(const ChainQuery& query, TimeDirection direction, ReachedTable& table,
                   Allowance& allowance, VertexId* hub);
  // Gives each person `quota` operations. Stops at `most_failures`, and returns the people who have failed.
  std::vector<const ReachedTable::Entry*> repair(ChainQuery query, TimeDirection direction,
                                                 ReachedTable& table, Allowance& allowance,
                                                 std::uint64_t quota, std::size_t most_failures);
  bool learn_from(ChainQuery query, TimeDirection direction,
                  const std::vector<const ReachedTable::Entry*>& failed);
  void settle_loops(const ChainQuery& query, TimeDirection direction, ReachedTable& table,
                    Allowance& allowance, std::uint64_t frontier_effort);

  TimedContacts contacts_;
  std::array<Side, 2> sides_;
  IntervalFrontier trial_;
  std::vector<CriticalPerson> critical_;
};

// The search that fits the network's contacts: this one, or the one for instants.
std::unique_ptr<ChainFinder> make_chain_finder(const TimedContacts& contacts, InstructionSet instructions);

}  // namespace pathmill
