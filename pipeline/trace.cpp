#include "pipeline/trace.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/files/pending_file.hpp"
#include "io/files/text_file.hpp"
#include "io/networks/assembly/read_network.hpp"
#include "io/tables/memory_table.hpp"
#include "jobs/contacts/chains/investigation.hpp"
#include "pipeline/batch/memory_plan.hpp"
#include "reports/trace/findings.hpp"

namespace pathmill {
namespace {

// A batch of one row, so that the limits are read and checked as any query's are.
NamedQueries query_of_limits(const NamedNetwork& named, VertexId person, const QueryOptions& options,
                             Observer& observer) {
  MemoryTable table;
  table.label = "the options";
  TextColumn id;
  id.push_back(named.vertex_ids.text(person));
  table.add("source", id);
  table.add("target", id);
  return load_queries(table, named, options, observer);
}

Query checked_limits(const Network& network, const NamedQueries& queries) {
  const Batch batch(network, queries.table, queries.defaults, {});
  if (batch.invalid_count() == 0) return batch[QueryId{}].query;
  const auto& causes = batch.explanations();
  throw InputError(
      fmt::format("{}. Correct the options.",
                  causes.empty() ? "a limit is out of range, or is a clock time where the contacts have dates"
                                 : causes.begin()->first));
}

TimeForm time_form_of_trace(const TraceFindings& findings, const NamedQueries& queries) {
  if (findings.named->contact_time_form != TimeForm::number) return findings.named->contact_time_form;
  const auto& cases = findings.list.cases;
  const bool has_dates =
      std::any_of(cases.begin(), cases.end(), [](const LineList::Case& each) { return each.onset_is_date; });
  return has_dates ? TimeForm::date : queries.time_form_of(QueryId{});
}

void make_trace_folder(const TraceJob& job, const NamedNetwork& named) {
  std::error_code error;
  if (std::filesystem::exists(job.folder, error) && !std::filesystem::is_directory(job.folder, error))
    throw InputError(job.folder.string() +
                     ": this is a file, and trace writes a folder. Give -o another name.");
  if (std::filesystem::create_directories(job.folder, error))
    (named.access & access_for_outputs()).restrict(job.folder);
  if (error) fail_to_write(job.folder, error.value());
  const std::vector<std::string> names =
      input_files({job.batch.network.path, job.cases}, job.batch.network.import);
  const std::vector<std::filesystem::path> inputs(names.begin(), names.end());
  for (const std::filesystem::path& file : trace_files(job.folder)) check_output(file, inputs);
}

}  // namespace

TraceResult trace_in_memory(NamedNetwork& named, const TraceJob& job, Observer& observer,
                            const std::atomic<bool>& stop, StageTimes& times) {
  const Machine& machine = job.batch.machine;
  const ThreadScope threads(machine.threads);
  TraceFindings findings{&named, job.batch.network.path, job.cases, job.list,
                         apply_line_list(named, job.cases, job.list)};
  observer.tell_of_reading(findings.list);
  named.access = named.access & FileAccess::of_all(input_files({job.cases}, {}));
  std::vector<VertexId> cases;
  for (const LineList::Case& each : findings.list.cases) {
    if (each.person != no_id<VertexId>) cases.push_back(each.person);
  }
  NamedQueries queries = query_of_limits(named, cases.at(0), job.batch.options.queries, observer);
  findings.limits = checked_limits(named.network, queries);
  findings.time_form = time_form_of_trace(findings, queries);
  findings.command = job.command;
  if (!job.folder.empty()) make_trace_folder(job, named);
  times.end_stage("read");

  ArrayStore store;
  const MemoryPlan memory =
      plan_memory(machine.usable_memory(), named.network, store, queries.table.row_count);
  Investigation found = investigate(
      named.network, findings.limits, cases,
      {job.batch.options.effort, memory.searches / static_cast<std::size_t>(machine.threads), &stop}, store);
  times.end_stage("solve");

  findings.links = std::move(found.links);
  for (const Origin& origin : found.origins)
    findings.origins.push_back({origin.person, origin.cases, origin.cases_at_most});
  if (!job.folder.empty() && !stop) write_trace(job.folder, findings);
  times.end_stage("write");
  return {std::move(findings), std::move(queries)};
}

void encode_links(const TraceResult& result, const std::function<void(const AnswerRows&)>& take) {
  const AnswerEncoder encoder(*result.findings.named, result.limits, {});
  AnswerLayout layout = encoder.layout();
  layout.time_form = result.findings.time_form;
  AnswerRows rows = encoder.encode(result.findings.links);
  rows.layout = &layout;
  take(rows);
}

TraceSummary trace_outbreak(const TraceJob& job, Observer& observer) {
  const ThreadScope threads(job.batch.machine.threads);
  TraceSummary summary;
  ImportOptions import = job.batch.network.import;
  import.keeps_all_edge_columns = true;
  NamedNetwork named = read_network(job.batch.network.path, import);
  observer.tell_of_reading(named);
  const std::atomic<bool> never = false;
  const TraceFindings findings = trace_in_memory(named, job, observer, never, summary.times).findings;
  summary.case_count = findings.list.cases.size();
  for (const LineList::Case& each : findings.list.cases)
    summary.absent_count += each.person == no_id<VertexId> ? 1U : 0U;
  for (const CommonSource& origin : findings.origins)
    summary.open_origin_count += origin.cases < origin.cases_at_most ? 1U : 0U;
  for (const Answer& link : findings.links)
    ++(link.status == Status::undecided ? summary.undecided_count : summary.link_count);
  return summary;
}

}  // namespace pathmill
