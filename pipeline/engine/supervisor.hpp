// Watches over the threads that solve: it reports their progress, takes checkpoints, and saves after a stop.
#pragma once

#include <atomic>
#include <cmath>
#include <functional>

#include "pipeline/engine/fan_out.hpp"

namespace pathmill {

// Where results go.
struct Sink {
  std::function<void(Delivery)> take;
  std::function<void()> checkpoint = [] {};  // saves all finished work; runs beside `take`
  double checkpoint_seconds = HUGE_VAL;
  std::uint64_t resumed_count = 0;
  // Given if a delivery may leave some of its rows open, so that the progress cannot count those.
  std::function<std::uint64_t()> count_done = {};
};

// Runs the fan-out, while a thread of its own reports the progress and takes the checkpoints, so that both go
// on while every worker is deep in a long search. Saves, and returns false, if a stop cut the work short.
bool supervise(const BlockSolvers& work, BlockQueue& queue, const SearchBudget& budget, const Sink& sink,
               Observer& observer, std::atomic<bool>& stop);

}  // namespace pathmill
