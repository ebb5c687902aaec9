// Takes work through its rounds on many threads, and knows how far it has come.
#pragma once

#include <mutex>

#include "pipeline/engine/round_work.hpp"

namespace pathmill {

class RoundRunner {
 public:
  struct Hooks {
    std::function<SearchBudget(const Round&)> budget_for;
    // Saves what transfer() gives. It is called between two folds, and after a stop.
    std::function<void()> checkpoint = [] {};
    double checkpoint_seconds = HUGE_VAL;
    std::function<void()> after_change = [] {};  // of the state
  };

  RoundRunner(RoundWork& work, Shard shard, Observer& observer, std::atomic<bool>& stop)
      : work_(work), shard_(shard), observer_(observer), stop_(stop) {}

  void transfer(StateArchive& archive);
  void absorb(StateArchive& archive);
  std::uint64_t open_piece_count() const;  // of the round under way

  // Returns false after a stop.
  bool run(const Hooks& hooks);

 private:
  Shard share_of(const Round& round) const { return round.is_divided ? shard_ : Shard{}; }
  bool run_round(const Round& round, const Hooks& hooks, Observer& progress);
  void checkpoint_if_due(const Hooks& hooks);

  RoundWork& work_;
  Shard shard_;
  Observer& observer_;
  std::atomic<bool>& stop_;
  std::mutex mutex_;                // guards the work's state and the rest
  std::uint64_t folded_count_ = 0;  // of the shard's pieces in this round
  Stopwatch since_checkpoint_;
};

}  // namespace pathmill
