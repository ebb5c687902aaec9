#pragma once

#include <atomic>
#include <functional>

#include "pipeline/work/progress.hpp"

namespace pathmill {

struct Supervision {
  std::atomic<bool>& stop;
  Progress& progress;
  double checkpoint_seconds;
  std::function<void()> checkpoint;  // saves all finished work; runs beside `work`
};

// Runs `work`, which returns false if `stop` cut it short. Meanwhile a thread of its own shows the progress
// and takes the checkpoints, so both go on while every worker is deep in a long search. After a stop it
// saves, reports and returns false; if `work` does not end within seconds, it saves and ends the process.
bool supervise(const Supervision& supervision, const std::function<bool()>& work);

}  // namespace pathmill
