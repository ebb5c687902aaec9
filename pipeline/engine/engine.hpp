// The engine: prepares a batch or a matrix, and solves it in blocks, with threads, memory, shards and
// checkpoints. It changes nothing process-wide. Setting `stop`, as a signal handler may, ends it soon.
#pragma once

#include <chrono>
#include <functional>

#include "pipeline/engine/work.hpp"

namespace pathmill {

// The result is published by this moment, with the easy rows done first and the others marked as open.
struct Deadline {
  std::chrono::steady_clock::time_point moment;
  // Reading and preparing cannot be interrupted. If they hold up the return, this is called from another
  // thread, and a caller that owns the process may end it.
  std::function<void(const Summary&)> end_now = {};

  double seconds_left() const {
    return std::chrono::duration<double>(moment - std::chrono::steady_clock::now()).count();
  }
};

struct Output {
  std::filesystem::path path;
  std::optional<Shard> shard = {};
  double checkpoint_seconds = 300;
  std::string command = {};  // recorded in the file
  std::optional<Deadline> deadline = {};
  // For work in rounds: what a shard records so that it can be merged, and the shards that a merge brings.
  std::string recipe = {};
  std::vector<std::filesystem::path> shards_to_join = {};
};

// Reads the inputs, and ends the stage "read".
using LoadWork = std::function<std::unique_ptr<Work>(Observer&, StageTimes&)>;

// `load` is called once no other run can write this output. The result records the run's warnings.
Summary run_to_file(const LoadWork& load, const Machine& machine, const Output& output, Observer& observer,
                    std::atomic<bool>& stop);

// Calls `take` in the order of the rows, as PartWriter::take_next is called. Returns false after a stop.
bool run_in_memory(Work& work, const Machine& machine, Observer& observer, std::atomic<bool>& stop,
                   const std::function<void(Solved&)>& take);

}  // namespace pathmill
