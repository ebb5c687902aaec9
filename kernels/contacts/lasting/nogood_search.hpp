// Returns a chain within a limit on the hops, or how many hops one needs at least. Exact.
//
// It is a depth-first search over contacts, led by the potentials of a frontier from the other end. Where it
// fails, it records a nogood: from this person and interval, without these few people, a chain needs so many
// hops. Later branches that have used the same people are cut, in whatever order they came by them.
//
// Schiex and Verfaillie, "Nogood recording for static and dynamic constraint satisfaction problems".
#pragma once

#include <vector>

#include "kernels/contacts/lasting/interval_frontier.hpp"

namespace pathmill {

class NogoodSearch {
 public:
  struct Outcome {
    Chain chain;
    Hops least_hops = 1;  // above the limit if the search has failed; endless_hops if no limit would do
  };

  explicit NogoodSearch(std::size_t person_count)
      : newest_(person_count, none), is_on_path_(person_count, 0) {}

  // Nogoods hold for as long as the goal and the limits stay the same. The origin and its window may change.
  void forget();

  Outcome run(const TransmissionGraph& graph, const IntervalFrontier& guide, Hops limit,
              Allowance& allowance);

 private:
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

  struct Branch {
    Hops potential;
    VertexId person;
    RowId row;
    TickRange moments;
  };
  struct Node {
    VertexId person;
    RowId row;
    TickRange active;
    std::size_t first_branch;
    Hops least_hops;                 // from here, by the branches that have failed
    std::vector<VertexId> blockers;  // the people of the path who stood in their way
  };
  struct Nogood {
    TickRange active;
    Hops least_hops;
    std::uint32_t older;  // the same person's
    std::size_t first_blocker;
    std::size_t last_blocker;
  };

  Hops hops_left() const { return limit_ + 1 - static_cast<Hops>(path_.size()); }
  static void blame(Node& node, VertexId blocker);
  std::size_t enter(const IntervalFrontier& guide, VertexId person, RowId row, TickRange active);
  std::size_t cut_by_nogoods(VertexId person, TickRange& active);
  void back_out();
  Chain chain_to(const Branch& last) const;

  const TransmissionGraph* graph_ = nullptr;
  Hops limit_ = 0;
  std::vector<Node> path_;
  std::vector<Branch> branches_;
  std::vector<Nogood> nogoods_;
  std::vector<VertexId> blockers_;
  ScratchMap<VertexId, std::uint32_t> newest_;
  IdVector<VertexId, std::uint8_t> is_on_path_;
};

}  // namespace pathmill
