// Solves a queue's tasks on many threads. It touches no file.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "pipeline/solve/task_queue.hpp"

namespace pathmill {

struct SearchBudget {
  int threads = 1;
  std::uint64_t effort = Limits{}.effort;  // for each query
  std::size_t memory = Limits{}.memory;    // for all searches together
};

// One task's answers.
struct Delivery {
  std::vector<Answer> answers;  // by rising query
  std::size_t query_count = 0;
  Kernel kernel = Kernel::none;
  double seconds = 0;
  QueryId settled_below{};            // no later delivery has a lower query
  std::uint64_t scheduled_count = 0;  // the queue's query_count() by now
};

// Calls `deliver` for each task as it ends, one call at a time, so a slow task holds up no other. Each
// thread gets an equal share of the memory; a task that this is too little for runs again at the end,
// alone and with all of it. Returns false if `stop` cut the work short. An exception also sets `stop`.
bool fan_out(TaskQueue& queue, const SearchBudget& budget, std::atomic<bool>& stop,
             const std::function<void(Delivery)>& deliver);

}  // namespace pathmill
