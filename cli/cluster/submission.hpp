// Takes any sharded command to a cluster: prepare, an array of shards, merge.
#pragma once

#include <string>
#include <vector>

#include "cli/terminal/command.hpp"
#include "io/queries/table_digest.hpp"
#include "pipeline/work/work_folder.hpp"

namespace pathmill {

// The commands are pathmill's words, with paths from the current folder.
struct ClusterWork {
  std::string fingerprint;            // that the shards will carry
  std::vector<std::string> prepare;   // writes the work folder's index; empty if the user brings one
  std::vector<std::string> solve;     // gets --shard added, and writes that shard
  std::vector<std::string> merge;     // further options of the last job
  std::optional<TableDigest> digest;  // lets each task read only its own rows
};

OptionGroup submission_option_group();

// Refuses bad options of that group, before the inputs are read.
void check_submission_options(const Arguments& arguments, const WorkFolder& work);

// Submits what is neither finished nor alive, and with --wait sees it through.
ExitCode submit_work(const Arguments& arguments, const WorkFolder& work, const ClusterWork& commands);

}  // namespace pathmill
