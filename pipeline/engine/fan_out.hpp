// Solves blocks on many threads, in a task arena of its own. It touches no file.
#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "pipeline/engine/work.hpp"

namespace pathmill {

// One block's results.
struct Delivery {
  std::unique_ptr<Solved> solved;
  std::uint64_t row_count = 0;
  Kernel kernel = Kernel::none;
  double seconds = 0;
  std::uint64_t settled_below = 0;    // no later delivery has a lower row
  std::uint64_t scheduled_count = 0;  // the queue's row_count() by now
};

// Calls `deliver` for each block as it ends, one call at a time, so a slow block holds up no other. Each
// thread gets an equal share of the memory; a block that this is too little for runs again at the end,
// alone and with all of it. Returns false if `stop` cut the work short. An exception also sets `stop`.
bool fan_out(const BlockSolvers& work, BlockQueue& queue, const SearchBudget& budget, std::atomic<bool>& stop,
             const std::function<void(Delivery)>& deliver);

}  // namespace pathmill
