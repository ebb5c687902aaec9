// An outbreak investigation, from a line list to a report.
#include "pipeline/trace.hpp"

#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/terminal/summary.hpp"
#include "io/tables/counts.hpp"
#include "options/batch_options.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"
#include "options/trace_options.hpp"

namespace pathmill {
namespace {

TraceJob trace_job(const Arguments& arguments) {
  TraceJob job{batch_job(arguments, ""), arguments.operands[1], line_list_options(arguments),
               arguments.required_text("output"), arguments.command_line};
  job.batch.options.queries.kind = Kind::restless;
  ImportOptions& import = job.batch.network.import;
  job.list.column_roles.clear();
  // A --column goes to the line list if that has a use for its role.
  for (std::string& pair : std::exchange(import.column_roles, {})) {
    const bool is_of_list = is_role_in_line_list(pair.substr(0, pair.find('=')));
    (is_of_list ? job.list.column_roles : import.column_roles).push_back(std::move(pair));
  }
  return job;
}

ExitCode trace_cases(const Arguments& arguments) {
  Console console(arguments);
  const TraceJob job = trace_job(arguments);
  const TraceSummary summary = trace_outbreak(job, console);
  console.note(fmt::format("wrote {} among {} to {}\n  read {}\n  {}", counted(summary.link_count, "link"),
                           counted(summary.case_count, "case"), job.folder.string(),
                           (job.folder / "report.html").string(), time_line(summary.times)));
  const bool is_open = summary.undecided_count + summary.open_origin_count > 0;
  if (is_open) {
    console.warn(
        fmt::format("{} of cases and the counts of {} are undecided; set --max-hops, or raise --effort",
                    counted(summary.undecided_count, "pair"), counted(summary.open_origin_count, "origin")));
  }
  const bool is_unsettled = is_open || summary.absent_count > 0;
  return arguments.has("strict") && is_unsettled ? ExitCode::unsettled_rows : ExitCode::finished;
}

}  // namespace

Command trace_command() {
  return {
      .name = "trace",
      .usage = "NETWORK CASES -o FOLDER [options]",
      .summary = "Investigate an outbreak: which cases of a line list could have infected which.",
      .least_operands = 2,
      .most_operands = 2,
      .groups = {{"Output",
                  {{"output,o", "FOLDER", "gets links.csv, origins.csv and report.html"},
                   {"strict", "", "exit with 3 if anything is undecided, or a case is not in the network"}}},
                 onset_option_group(),
                 chain_option_group(),
                 trace_search_option_group(),
                 machine_option_group(),
                 import_option_group()},
      .examples = {"trace ward.h5 cases.csv --incubation 1d,4d --infectious-before 1d --infectious-after 5d "
                   "-o outbreak",
                   "trace school.h5 cases.csv --max-wait 2d --max-hops 3 --avoid 'class = PC' -o outbreak"},
      .run = trace_cases};
}

}  // namespace pathmill
