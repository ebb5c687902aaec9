// Checks a batch here, and sends it to SLURM.
#include <fmt/format.h>

#include <optional>

#include "cli/cluster/job_requests.hpp"
#include "cli/cluster/submission.hpp"
#include "cli/commands/commands.hpp"
#include "cli/terminal/console.hpp"
#include "io/answers/answer_format.hpp"
#include "io/answers/answer_writer.hpp"
#include "io/files/pending_file.hpp"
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

// Better now than after hours on the cluster.
void refuse_unknown_limits(const Arguments& arguments, const Console& console) {
  if (arguments.has("strict") && console.has_unknown_limits())
    throw InputError(
        "--strict allows no column that looks like a limit and is not understood. Rename or remove it.");
}

// Nothing if no row is valid.
std::optional<ClusterWork> batch_work(const Arguments& arguments, const WorkFolder& work) {
  names_table_of_answers(work.output());  // refuses a third format
  refuse_other_sort(work.output(), answers_format);
  Console console(arguments);
  const BatchJob job = batch_job_for_operands(arguments, arguments.operands.size() > 1);
  const auto [loaded, digest] = load_and_digest(job, console);
  refuse_unknown_limits(arguments, console);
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
  commands.solve =
      with_options({"run", operands[0], job.everyone.empty() ? operands[1] : "--everyone=" + job.everyone,
                    "--output=" + work.output().string()},
                   arguments,
                   {solve_option_group(), query_option_group(), people_option_group(), machine_option_group(),
                    checkpoint_option_group(), deadline_option_group(), import_option_group()});
  commands.merge = arguments.words_for(people_option_group());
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
  if (arguments.has("people"))
    throw InputError("--people is for outbreaks, and not for a matrix. Leave it out.");
  const std::vector<Option> shared = matrix_search_option_group().options;
  std::vector<std::string> for_queries{"source", "target", "kind", "keep", "time-limit"};
  for (const Field field : all_fields) for_queries.push_back(option_name(field));
  for (const std::string& name : for_queries) {
    if (arguments.has(name) &&
        std::none_of(shared.begin(), shared.end(), [&](const Option& option) { return option.name == name; }))
      throw InputError(fmt::format("--{} is for queries, and not for a matrix. Leave it out.", name));
  }
  Console console(arguments);
  StageTimes times;
  for (const char* option : {"no-paths", "effort"}) {
    if (arguments.has(option))
      console.warn(fmt::format("--{} is for queries, and a matrix does not use it", option));
  }
  const SkimJob job = skim_job(arguments);
  refuse_other_sort(work.output(), matrix_format);
  std::unique_ptr<MatrixWork> loaded = load_matrix(job, console, times);
  const bool needs_hierarchy = loaded->request().kernel == Kernel::hierarchy;
  refuse_unknown_limits(arguments, console);
  std::vector<std::string> words{"matrix", "--output=" + work.output().string()};
  words.insert(words.begin() + 1, arguments.operands.begin(), arguments.operands.end());
  ClusterWork commands;
  commands.fingerprint = work_of(std::move(loaded), job)->identity().fingerprint();
  commands.solve = with_options(words, arguments,
                                {matrix_option_group(), matrix_search_option_group(), machine_option_group(),
                                 checkpoint_option_group(), import_option_group()});
  if (!needs_hierarchy || !arguments.text("index").empty()) return commands;
  commands.solve.push_back("--prepared=" + work.index_file().string());
  commands.prepare =
      with_options({"prepare", arguments.operands[0], "--output=" + work.index_file().string()}, arguments,
                   {machine_option_group(), import_option_group()});
  return commands;
}

std::optional<ClusterWork> cluster_work(const Arguments& arguments, const WorkFolder& work) {
  if (arguments.has("matrix")) return matrix_work(arguments, work);
  if (arguments.operands.size() > 2 || !arguments.words_for(matrix_option_group()).empty())
    throw InputError(
        "a third file, --unreachable, --within and --nearest are for a matrix. Add --matrix, or leave them "
        "out.");
  return batch_work(arguments, work);
}

ExitCode submit_to_cluster(const Arguments& arguments) {
  const WorkFolder work(output_options(arguments).path);
  check_submission_options(arguments, work);
  refuse_streams(arguments);
  const std::optional<ClusterWork> commands = cluster_work(arguments, work);
  return commands ? submit_work(arguments, work, *commands) : ExitCode::unsettled_rows;
}

}  // namespace

Command submit_command() {
  return {
      .name = "submit",
      .usage = "NETWORK QUERIES -o ANSWERS --shards N [options] [-- SBATCH_OPTIONS]",
      .summary = "Run a batch on a SLURM cluster. Given again, it submits only what is missing.",
      .least_operands = 1,
      .most_operands = 3,
      .groups = {{"Output",
                  {{"output,o", "FILE", "the answers, as HDF5, or as CSV if the name ends in .csv"},
                   {"matrix", "", "compute a matrix; the files are NETWORK ORIGINS [DESTINATIONS]"},
                   {"strict", "", "with --wait, exit with 3 if any row is invalid or undecided"}}},
                 submission_option_group(),
                 everyone_option_group(),
                 solve_option_group(),
                 query_option_group(),
                 people_option_group(),
                 matrix_option_group(),
                 machine_option_group(),
                 checkpoint_option_group(),
                 deadline_option_group(),
                 import_option_group()},
      .examples = {"submit network.h5 queries.h5 -o answers.h5 --shards 64 -- -p compute -c 16 -t 2:00:00",
                   "submit network.h5 queries.h5 -o answers.h5 --config cluster.ini --wait"},
      .run = submit_to_cluster,
      .passes_on_the_rest = true};
}

}  // namespace pathmill
