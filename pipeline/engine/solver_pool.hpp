// Lends solvers to threads. Each holds scratch memory of a size that only trying tells, so under a tight
// ceiling a few start, and more follow while the process stays below it.
#pragma once

#include <condition_variable>
#include <mutex>
#include <vector>

#include "pipeline/engine/work.hpp"

namespace pathmill {

class SolverPool {
 public:
  SolverPool(const BlockSolvers& work, const SearchBudget& budget, std::size_t threads);

  // Waits for a solver, and prefers the one that `thread` had before.
  std::unique_ptr<Solved> solve(std::size_t thread, const WorkBlock& block, const Limits& limits);

 private:
  struct Slot {
    BlockSolver solver;
    bool is_alive = false;
    bool is_busy = false;
    bool is_new = false;  // its scratch does not yet show in the size of the process
  };

  std::size_t solvers_that_fit(std::uint64_t resident) const;
  Slot& borrow(std::size_t thread);
  void give_back(Slot& slot);

  const BlockSolvers& work_;
  SearchBudget budget_;
  std::uint64_t resident_at_start_;
  std::size_t always_allowed_;

  std::mutex mutex_;  // guards the rest
  std::condition_variable freed_;
  std::vector<Slot> slots_;
  std::size_t allowed_;
  std::size_t alive_ = 0;
  std::size_t new_ = 0;
  Stopwatch since_measure_;
};

}  // namespace pathmill
