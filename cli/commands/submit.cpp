// Checks a batch here, and sends it to SLURM.
#include <fmt/format.h>

#include <optional>

#include "cli/cluster/job_requests.hpp"
#include "cli/cluster/submission.hpp"
#include "cli/commands/commands.hpp"
#include "cli/commands/recipe.hpp"
#include "cli/commands/round_loaders.hpp"
#include "cli/terminal/console.hpp"
#include "io/answers/answer_format.hpp"
#include "io/answers/answer_writer.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/tables/counts.hpp"
#include "options/batch_options.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"
#include "options/matrix_options.hpp"
#include "options/output_options.hpp"
#include "options/query_options.hpp"
#include "pipeline/batch/shard_reading.hpp"

namespace pathmill {
namespace {

// The jobs read the inputs again, later and elsewhere.
void refuse_streams(const Arguments& arguments) {
  std::vector<std::filesystem::path> inputs = files_read_by(arguments);
  inputs.insert(inputs.end(), arguments.operands.begin(), arguments.operands.end());
  for (const std::filesystem::path& input : inputs) {
    if (input == "-" || input == "/dev/stdin" || std::filesystem::is_other(input)) {
      throw InputError(input.string() + ": the cluster's jobs cannot read a pipe. Save it as a file.");
    }
  }
}

// The settled options go along, so the jobs do not depend on a --config file that may change.
std::vector<std::string> with_options(std::vector<std::string> words, const Arguments& arguments,
                                      const std::vector<OptionGroup>& groups) {
  for (std::string& word : words) {
    if (word.starts_with('-') && !word.starts_with("--")) word = fmt::format("./{}", word);
  }
  for (const OptionGroup& group : groups) {
    for (std::string& word : arguments.words_for(group)) words.push_back(std::move(word));
  }
  return words;
}

// `submit` has the options of three commands. Those of the other two would be dropped in silence.
void refuse_options_beyond(const Command& command, const Arguments& arguments, std::string_view work) {
  Command own;
  own.groups = {submission_option_group()};
  for (const auto& [name, values] : arguments.values) {
    const bool changes_no_result = name == "no-paths" || name == "effort";
    if (command.find_option(name) || own.find_option(name) || name == command.name || changes_no_result)
      continue;
    throw InputError(fmt::format("--{} is not for {}. Leave it out.", name, work));
  }
}

// The options of `command` that `submit` does not have yet.
OptionGroup further_options(std::string title, const Command& command, const Command& submit) {
  OptionGroup group{std::move(title), {}};
  for (const OptionGroup& some : command.groups) {
    for (const Option& option : some.options) {
      const std::string name = option.long_name();
      if (!submit.find_option(name) && name != "shard" && name != "prepared" && name != "summary")
        group.options.push_back(option);
    }
  }
  return group;
}

// Nothing if no row is valid.
std::optional<ClusterWork> batch_work(const Arguments& arguments, const WorkFolder& work) {
  names_table_of_answers(work.output());  // refuses a third format
  refuse_map_of_shards(work.output());
  refuse_other_sort(work.output(), answers_format);
  Console console(arguments);
  const BatchJob job = batch_job_for_operands(arguments, arguments.operands.size() > 1);
  const auto [loaded, digest] = load_and_digest(job, console);
  const Batch& batch = loaded->batch();
  if (batch.size() > 0 && batch.invalid_count() == batch.size()) {
    console.warn(fmt::format(
        "every row of {} is invalid, so nothing is submitted; 'pathmill run' gives each row's reason",
        loaded->queries().label));
    return std::nullopt;
  }
  if (batch.invalid_count() > 0) {
    console.warn(fmt::format("{} of {} will be invalid", with_commas(batch.invalid_count()),
                             counted(batch.size(), "query", "queries")));
  }

  const std::vector<std::string>& operands = arguments.operands;
  const std::string index = work.index_file().string();
  ClusterWork commands;
  commands.fingerprint = loaded->identity().fingerprint();
  commands.digest = digest;
  commands.solve = with_options(
      {"run", operands[0], job.everyone.empty() ? operands[1] : "--everyone=" + job.everyone,
       "--output=" + work.output().string()},
      arguments,
      {solve_option_group(), query_option_group(), outbreak_option_group(), machine_option_group(),
       checkpoint_option_group(), deadline_option_group(), import_option_group()});
  commands.merge = arguments.words_for(outbreak_option_group());
  if (!job.network.index.empty()) return commands;
  commands.solve.push_back("--prepared=" + index);
  commands.prepare =
      job.everyone.empty()
          ? with_options({"prepare", operands[0], "--for=" + operands[1], "--output=" + index}, arguments,
                         {query_option_group(), machine_option_group(), import_option_group()})
          : with_options({"prepare", operands[0], "--output=" + index}, arguments,
                         {machine_option_group(), import_option_group()});
  for (const std::string& role : loaded->named().foreign_roles)
    std::erase(commands.prepare, "--column=" + role);
  return commands;
}

ClusterWork matrix_work(const Arguments& arguments, const WorkFolder& work) {
  if (arguments.operands.size() < 2 || arguments.has("everyone"))
    throw InputError("a matrix needs a file of ORIGINS after the NETWORK, and takes no --everyone.");
  refuse_options_beyond(matrix_command(), arguments, "a matrix");
  const bool has_flows = arguments.has("flows") || arguments.has("demand");
  if (has_flows && arguments.has("output"))
    throw InputError("a submission computes either the matrix or the flows. Leave out -o or --flows.");
  if (!has_flows && arguments.has("time-limit"))
    throw InputError("--time-limit is for queries, and not for a matrix. Leave it out.");
  Console console(arguments);
  StageTimes times;
  const SkimJob job = skim_job(arguments);
  refuse_other_sort(work.output(), matrix_format);
  std::unique_ptr<MatrixWork> loaded = has_flows ? nullptr : load_matrix(job, console, times);
  const std::unique_ptr<RoundWork> flows =
      has_flows ? load_flows(arguments, job, loaded, console, times) : nullptr;
  const bool needs_hierarchy = loaded->request().kernel == Kernel::hierarchy;
  ClusterWork commands;
  commands.fingerprint =
      (flows ? flows->identity() : work_of(std::move(loaded), job)->identity()).fingerprint();
  commands.solve = words_for_command(matrix_command(), arguments, {"strict"});
  if (!needs_hierarchy || !arguments.text("index").empty()) return commands;
  commands.solve.push_back("--prepared=" + work.index_file().string());
  commands.prepare =
      with_options({"prepare", arguments.operands[0], "--output=" + work.index_file().string()}, arguments,
                   {machine_option_group(), import_option_group()});
  return commands;
}

ClusterWork trace_work(const Arguments& arguments) {
  if (arguments.operands.size() != 2 && !(arguments.operands.size() == 1 && arguments.has("tests")))
    throw InputError("a trace needs two files: NETWORK CASES.");
  refuse_options_beyond(trace_command(), arguments, "a trace");
  Console console(arguments);
  StageTimes times;
  const TraceJob job = trace_job_to_folder(arguments);
  check_trace_folder(job);
  ClusterWork commands;
  commands.fingerprint = load_trace(job, console, times)->identity().fingerprint();
  commands.solve = words_for_command(trace_command(), arguments, {"strict"});
  return commands;
}

std::optional<ClusterWork> cluster_work(const Arguments& arguments, const WorkFolder& work) {
  if (arguments.has("matrix")) return matrix_work(arguments, work);
  if (arguments.has("trace")) return trace_work(arguments);
  if (arguments.operands.size() > 2 || !arguments.words_for(matrix_option_group()).empty())
    throw InputError(
        "a third file, --unreachable, --within and --nearest are for a matrix. Add --matrix, or leave them "
        "out.");
  refuse_options_beyond(run_command(), arguments, "a batch of queries; see --matrix and --trace");
  return batch_work(arguments, work);
}

ExitCode submit_to_cluster(const Arguments& arguments) {
  const WorkFolder work(arguments.has("trace") ? output_at(arguments.required_text("output"), arguments).path
                        : arguments.has("flows") ? output_at(arguments.text("flows"), arguments).path
                                                 : output_options(arguments).path);
  check_submission_options(arguments, work);
  refuse_streams(arguments);
  const std::optional<ClusterWork> commands = cluster_work(arguments, work);
  return commands ? submit_work(arguments, work, *commands) : ExitCode::unsettled_rows;
}

}  // namespace

Command submit_command() {
  Command command{
      .name = "submit",
      .usage = "NETWORK QUERIES -o ANSWERS --shards N [options] [-- SBATCH_OPTIONS]",
      .summary = "Run a batch on a SLURM cluster. Given again, it submits only what is missing.",
      .least_operands = 1,
      .most_operands = 3,
      .groups = {{"Output",
                  {{"output,o", "FILE", "the answers, as HDF5, or as CSV if the name ends in .csv"},
                   {"matrix", "", "compute a matrix; the files are NETWORK ORIGINS [DESTINATIONS]"},
                   {"trace", "",
                    "investigate an outbreak; the files are NETWORK CASES, and -o names a folder"},
                   {"strict", "", "with --wait, exit with 3 if any row is invalid or undecided"}}},
                 submission_option_group(),
                 everyone_option_group(),
                 solve_option_group(),
                 query_option_group(),
                 outbreak_option_group(),
                 matrix_option_group(),
                 machine_option_group(),
                 checkpoint_option_group(),
                 deadline_option_group(),
                 import_option_group()},
      .examples = {"submit network.h5 queries.h5 -o answers.h5 --shards 64 -- -p compute -c 16 -t 2:00:00",
                   "submit network.h5 queries.h5 -o answers.h5 --config cluster.ini --wait"},
      .run = submit_to_cluster,
      .passes_on_the_rest = true};
  command.groups.push_back(further_options("With --matrix", matrix_command(), command));
  command.groups.push_back(further_options("With --trace", trace_command(), command));
  return command;
}

}  // namespace pathmill
