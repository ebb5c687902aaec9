// An outbreak investigation as work for the engine: from a line list to the likely and the possible
// links between its cases.
#pragma once

#include <filesystem>
#include <string>

#include "io/networks/contacts/line_list.hpp"
#include "pipeline/batch/batch_job.hpp"
#include "pipeline/engine/round_work.hpp"
#include "reports/trace/findings.hpp"

namespace pathmill {

struct TraceJob {
  BatchJob batch;     // its defaults are the limits of every chain, and it names no queries
  std::string cases;  // may be empty if the options name tests
  LineListOptions list;
  std::filesystem::path folder;
  std::string command = {};  // shown in the report
  bool finds_links = true;
  // A large outbreak's ranking is written as soon as it is known, and again with the links.
  bool writes_ranking_first = false;
};

struct TraceResult {
  TraceFindings findings;
  NamedQueries limits;  // as a batch of one row
};

// Gives `named` the line list's limits, and finds the chains. Writes files only if the job names a folder.
// After a stop the result must be discarded.
TraceResult trace_in_memory(NamedNetwork& named, const TraceJob& job, Observer& observer,
                            std::atomic<bool>& stop, StageTimes& times);

// Shows `take` the links as rows of answers, with their paths.
void encode_links(const TraceResult& result, const std::function<void(const AnswerRows&)>& take);

// Throws InputError if the job's folder is a file, or if a file in it would overwrite an input.
void check_trace_folder(const TraceJob& job);

// Reads the inputs. The work borrows the job, and writes the files of its folder.
std::unique_ptr<RoundWork> load_trace(const TraceJob& job, Observer& observer, StageTimes& times);

}  // namespace pathmill
