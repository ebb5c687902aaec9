// Returns everyone whom a chain joins to one person, forward or backward, each with their best chain.
//
// One breadth-first search finds the best walk to everybody. People without a walk have no chain, and
// most such walks are chains. The few people left are each put to the search for two ends.
//
// The problem is that of Thejaswi, Lauri and Gionis, "Restless reachability problems in temporal graphs".
#pragma once

#include "kernels/contacts/instants/chain_finder.hpp"

namespace pathmill {

struct Reached {
  VertexId person;  // no_id stands for everyone whom the search had no effort or memory left to look for
  ChainResult result;
};

struct ReachGoal {
  TimeDirection direction = TimeDirection::forward;
  ChainObjective objective =
      ChainObjective::fewest_hops;  // one that speaks of the arrival needs TimeDirection::forward
  Kernel kernel = Kernel::cascade;
  std::optional<std::span<const VertexId>> wanted{};  // distinct, and not the given end; default: everyone
  // The most that is spent on the people whose best walk is not a chain.
  std::uint64_t hard_effort = std::numeric_limits<std::uint64_t>::max();
};

// What one person's hard pairs may use together, in a count or an investigation that they must not stall.
inline std::uint64_t effort_for_hard_pairs(const Limits& limits) { return limits.effort / 256; }

class ReachSearch {
 public:
  ReachSearch(std::size_t person_count, ChainFinder& finder) : finder_(finder), table_(person_count) {}

  // The query's far end is no_id. Returns the people who have a chain, by hops and then by id,
  // followed by those who are undecided.
  std::vector<Reached> run(const ChainQuery& query, const ReachGoal& goal, Allowance& allowance);

 private:
  void settle_rest(ChainQuery query, const ReachGoal& goal, Allowance& allowance);

  ChainFinder& finder_;
  ReachedTable table_;
};

}  // namespace pathmill
