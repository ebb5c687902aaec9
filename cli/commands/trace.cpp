// An outbreak investigation, from a line list to a report.
#include "pipeline/trace.hpp"

#include "cli/commands/commands.hpp"
#include "cli/commands/recipe.hpp"
#include "cli/commands/round_loaders.hpp"
#include "cli/terminal/summary.hpp"
#include "io/files/errors.hpp"
#include "options/batch_options.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"
#include "options/output_options.hpp"
#include "options/trace_options.hpp"

namespace pathmill {

TraceJob trace_job_to_folder(const Arguments& arguments) {
  TraceJob job{batch_job(arguments, ""), arguments.operands.size() > 1 ? arguments.operands[1] : "",
               line_list_options(arguments), arguments.required_text("output"), arguments.command_line};
  limit_to_chains(job.batch.options.queries);
  job.finds_links = !arguments.has("no-links");
  job.writes_ranking_first = !arguments.has("shard") && !arguments.has("shards-to-join");
  if (!job.finds_links && (arguments.has("shard") || arguments.has("shards")))
    throw InputError(
        "shards divide the search for links, so --no-links leaves them no work. Run trace without shards.");
  ImportOptions& import = job.batch.network.import;
  job.list.column_roles.clear();
  // A --column goes to the line list if that has a use for its role.
  for (std::string& pair : std::exchange(import.column_roles, {})) {
    const bool is_of_list = is_role_in_line_list(pair.substr(0, pair.find('=')));
    (is_of_list ? job.list.column_roles : import.column_roles).push_back(std::move(pair));
  }
  return job;
}

namespace {

ExitCode trace_cases(const Arguments& arguments) {
  const TraceJob job = trace_job_to_folder(arguments);
  Output output = output_at(job.folder, arguments);
  if (output.shard) output.recipe = recipe_of(trace_command(), arguments, "output");
  check_trace_folder(job);
  const auto load = [&](Observer& observer, StageTimes& times) { return load_trace(job, observer, times); };
  return run_job_in_rounds(arguments, load, job.batch.machine, output);
}

}  // namespace

Command trace_command() {
  return {
      .name = "trace",
      .usage = "NETWORK [CASES] -o FOLDER [options]",
      .summary = "Investigate an outbreak: who could have infected whom, and who probably did.",
      .least_operands = 1,
      .most_operands = 2,
      .groups = {{"Output",
                  {{"output,o", "FOLDER",
                    "gets links.csv, origins.csv, report.html and, with --incubation, infectors.csv and "
                    "fitted.csv"},
                   {"strict", "", "exit with 3 if anything is undecided, or a case is not in the network"},
                   summary_file::option()}},
                 onset_option_group(),
                 infector_option_group(),
                 chain_option_group(),
                 trace_search_option_group(),
                 machine_option_group(),
                 checkpoint_option_group(),
                 deadline_option_group(),
                 {"Shards", {shard_option()}},
                 import_option_group()},
      .examples = {"trace ward.h5 cases.csv --incubation 1d,4d --infectious-before 1d --infectious-after 5d "
                   "-o outbreak",
                   "trace ward.h5 --tests swabs.csv --snps snps.csv --incubation gamma:3d,1d "
                   "--infectious-after 5d -o outbreak",
                   "trace school.h5 cases.csv --max-wait 2d --max-hops 3 --avoid 'class = PC' -o outbreak"},
      .run = trace_cases};
}

}  // namespace pathmill
