// The people whom a breadth-first search has reached by walks, each with the best walk if that is a chain.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernels/contacts/index/chain.hpp"

namespace pathmill {

class ReachedTable {
 public:
  struct Entry {
    VertexId person;
    ChainResult result;
    Hops hops = 0;  // of the best walk; 0 until there is one
    Instant arrival = Instant::never();
    std::uint32_t tries = 0;
    // Where a search can find the best walk again: its own number for all but the last step, and that step's
    // row.
    std::uint32_t walk = 0;
    RowId last_row = no_id<RowId>;
  };

  explicit ReachedTable(std::size_t person_count) : position_(person_count, 0) {}

  // Forgets the last search. The next one looks only for the `wanted` people, if they are given.
  void reset(ChainObjective objective, Kernel kernel, std::optional<std::span<const VertexId>> wanted);

  // Forgets the walks so far, and keeps who is wanted.
  void start_again();

  // Forgets only the walks of the undecided. Returns what `restore` needs to undo that.
  std::vector<Entry> reopen();
  void restore(std::vector<Entry> reopened);

  ChainObjective objective() const { return objective_; }
  bool is_timed() const {
    return objective_ == ChainObjective::earliest_arrival ||
           objective_ == ChainObjective::fewest_hops_then_earliest;
  }
  bool wants(VertexId person) const { return wants_everyone_ || position_[person] != 0; }
  // Whether only some are wanted, and so few that a pass over them costs little beside a level of the search.
  bool has_few_wanted() const { return !wants_everyone_ && entries_.size() <= 4096; }
  // Whether longer walks than those entered so far could change anything.
  bool needs_longer_walks() const { return missing_ > 0 || objective_ == ChainObjective::earliest_arrival; }

  // Enters a walk to a wanted person. Walks come by rising hops, and arrivals within `tolerance` are a tie.
  // Returns the entry if the walk should be offered as its chain.
  Entry* enter(VertexId person, Hops hops, Instant arrival, Duration tolerance);
  // Decides the entry, unless somebody is twice on the walk.
  void offer(Entry& entry, VertexId source, Chain walk);

  std::vector<Entry>& entries() { return entries_; }
  std::size_t bytes() const { return 2 * (entries_.size() * sizeof(Answer) + step_count_ * sizeof(Step)); }

 private:
  ChainObjective objective_ = ChainObjective::fewest_hops;
  Kernel kernel_ = Kernel::cascade;
  bool wants_everyone_ = true;
  std::size_t missing_ = 0;
  std::size_t step_count_ = 0;
  std::vector<Entry> entries_;
  IdVector<VertexId, std::uint32_t> position_;  // in entries_, counted from 1
};

}  // namespace pathmill
