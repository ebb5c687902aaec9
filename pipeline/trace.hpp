#pragma once

#include <filesystem>
#include <string>

#include "io/networks/contacts/line_list.hpp"
#include "pipeline/batch/batch_job.hpp"
#include "reports/trace/findings.hpp"

namespace pathmill {

struct TraceJob {
  BatchJob batch;  // its defaults are the limits of every chain, and it names no queries
  std::string cases;
  LineListOptions list;
  std::filesystem::path folder;
  std::string command = {};  // shown in the report
};

struct TraceSummary {
  std::size_t case_count = 0;
  std::size_t absent_count = 0;  // of cases that are not in the network
  std::size_t link_count = 0;
  std::size_t undecided_count = 0;    // of pairs of cases
  std::size_t open_origin_count = 0;  // of people whose number of cases is only bounded
  StageTimes times = {};
};

struct TraceResult {
  TraceFindings findings;
  NamedQueries limits;  // as a batch of one row
};

// Gives `named` the line list's limits, and finds the chains. Writes files only if the job names a folder.
// After a stop the result must be discarded.
TraceResult trace_in_memory(NamedNetwork& named, const TraceJob& job, Observer& observer,
                            const std::atomic<bool>& stop, StageTimes& times);

// Shows `take` the links as rows of answers, with their paths.
void encode_links(const TraceResult& result, const std::function<void(const AnswerRows&)>& take);

// Finds the chains between the cases of a line list, and writes the folder's three files.
TraceSummary trace_outbreak(const TraceJob& job, Observer& observer);

}  // namespace pathmill
