// Returns the chain of fewest hops, by a depth-first search over contacts that learns from its failures.
// Exact.
//
// Where it fails it records a nogood: from this contact on, without these few people, a chain needs so many
// hops. A nogood that needs nobody raises the contact's potential. Nogoods hold under every limit, so a
// search may be broken off and begun again at little cost.
//
// At first it searches walks. It remembers the people of its path only from some time on, and moves that time
// back when a walk has repeated someone. So an obstacle is refuted once, and not for each way that leads up
// to it.
//
// Schiex and Verfaillie, "Nogood recording for static and dynamic constraint satisfaction problems";
// Verfaillie, Lemaître and Schiex, "Russian doll search for solving constraint optimization problems".
#pragma once

#include <bitset>

#include "kernels/contacts/instants/bottlenecks.hpp"

namespace pathmill {

class Backtracking {
 public:
  // It raises the potentials of the subgraph, for the chains that are of interest to `bounds`.
  Backtracking(EventSubgraph& subgraph, TimeDirection direction, HopBounds& bounds);

  // Both settle the bounds up to the subgraph's limit, unless the allowance runs out. The first raises the
  // lower bound hop by hop, which suits a chain not much longer than the walks. The second looks for any
  // better chain than the best so far, which is the quicker way to prove that there is none.
  void deepen(Allowance& allowance);
  void improve(Allowance& allowance);

  // Looks for a reason in numbers why the last search got no further.
  void count_people(Allowance& allowance);

  std::size_t bottleneck_count() const { return bottlenecks_.learnt_count(); }

 private:
  // A set of the people who have stood in the way, each by a bit that they get when they first do.
  using People = std::bitset<256>;
  static constexpr std::uint32_t no_bit = std::numeric_limits<std::uint32_t>::max();

  struct Nogood {
    People people;
    Hops hops;
  };

  struct Memory {
    People people;
    Bottlenecks::Weights weights{};
  };

  // An arc of the path, with what the arcs that may follow it have shown so far.
  struct Frame {
    ArcId arc;
    Instant infected_before;  // when its head was on the path already, or always
    std::size_t first_choice;
    Memory memory;
    People blamed{};
    Hops least = endless_hops;
  };

  bool is_open() const { return bounds_.is_open_within(subgraph_.limit()); }
  void search(Hops budget, Allowance& allowance);
  void start(Hops budget);
  void list_choices(IdRange<ArcId> arcs, PersonId previous, Hops budget);
  const Memory& memory_for(ArcId next) const;
  bool is_remembered(PersonId person, ArcId next) const;
  bool is_refuted(ArcId next, Hops budget);
  void blame(PersonId person);
  void blame_for_overload(std::size_t bottleneck, ArcId next);
  void enter(ArcId next, Hops budget);
  void leave();
  void arrive();
  void forget_nogoods();

  EventSubgraph& subgraph_;
  TimeDirection direction_;
  const EventGraph& graph_;
  HopBounds& bounds_;
  IdVector<ArcId, Instant> times_;  // rising in the direction of the search
  Bottlenecks bottlenecks_;

  Instant remembers_from_ = Instant::never();
  bool has_met_chain_ = false;
  IdVector<ArcId, std::vector<Nogood>> nogoods_;
  std::size_t nogood_count_ = 0;
  IdVector<PersonId, std::uint32_t> bit_of_;
  std::uint32_t bit_count_ = 0;
  bool is_out_of_bits_ = false;

  std::vector<Frame> path_;             // the first stands for the origin, and has no arc
  std::vector<std::uint64_t> choices_;  // for each frame, the most promising last
  IdVector<PersonId, Instant> infected_;
  Instant furthest_;
  std::size_t work_ = 0;
};

}  // namespace pathmill
