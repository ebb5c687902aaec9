// Runs work in rounds, with what the engine gives a batch: threads, memory limits, checkpoints, a deadline
// and shards.
#pragma once

#include "pipeline/engine/engine.hpp"
#include "pipeline/engine/round_work.hpp"

namespace pathmill {

// Reads the inputs, and ends the stage "read".
using LoadRounds = std::function<std::unique_ptr<RoundWork>(Observer&, StageTimes&)>;

// As run_to_file for a batch. A shard saves its state, and a run with `output.shards_to_join` adds those up
// and publishes the result.
Summary run_rounds(const LoadRounds& load, const Machine& machine, const Output& output, Observer& observer,
                   std::atomic<bool>& stop);

// Prepares, and runs all rounds. It touches no file. Returns false after a stop.
bool run_rounds_in_memory(RoundWork& work, const Machine& machine, Observer& observer,
                          std::atomic<bool>& stop);

}  // namespace pathmill
