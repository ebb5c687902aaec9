// The work of `pathmill prepare`.
#pragma once

#include <filesystem>
#include <functional>

#include "pipeline/batch/batch_job.hpp"

namespace pathmill {

struct IndexJob {
  BatchJob batch;  // without queries, all that any batch could use is built
  std::filesystem::path output;
  std::string reuse = {};  // an index whose arrays are kept where they still hold
};

// Builds a network's reusable structures and stores them. `on_start` learns the name of the unfinished file.
StageTimes write_index(const IndexJob& job, Observer& observer,
                       const std::function<void(const std::filesystem::path&)>& on_start);

// The same in memory.
void prepare_network(LoadedNetwork& network, const Machine& machine);
// Stores what a network in memory has prepared.
void write_index(const LoadedNetwork& network, const std::filesystem::path& output);

}  // namespace pathmill
