// Solves rows under a deadline, in passes of rising effort, so that a hard row holds up no easy one.
//
// If every row is too hard for a low effort, that pass could use up the whole time and finish nothing. So
// when a pass stays fruitless, a few rows are tried with more and more effort, and the first effort that
// finishes some gets half of the remaining time.
#pragma once

#include "pipeline/engine/attempts.hpp"
#include "pipeline/engine/result_log.hpp"

namespace pathmill {

struct DeadlineRun {
  const Work& work;
  Shard shard;
  const std::vector<bool>& own_rows;
  SearchBudget budget;
  std::chrono::steady_clock::time_point deadline;
  double checkpoint_seconds;
};

// Returns false if `stop` came before the last row. It is the caller who stops it at the deadline.
bool solve_easy_rows_first(const DeadlineRun& run, ResultLog& log, Attempts& attempts, Observer& observer,
                           std::atomic<bool>& stop);

}  // namespace pathmill
