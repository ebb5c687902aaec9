// The cost and time from every origin to every destination, and the flows of trips between them.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cli/commands/commands.hpp"
#include "cli/commands/recipe.hpp"
#include "cli/commands/round_loaders.hpp"
#include "cli/terminal/summary.hpp"
#include "cli/terminal/summary_file.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/tables/words.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"
#include "options/matrix_options.hpp"
#include "options/output_options.hpp"
#include "pipeline/matrix/assign_demand.hpp"
#include "pipeline/matrix/pair_work.hpp"

namespace pathmill {
namespace {

std::filesystem::path checked_flows_file(const Arguments& arguments) {
  if (!arguments.has("demand") || !arguments.has("flows"))
    throw InputError("--demand names the trips, and --flows the file for their flows. Give both.");
  for (const char* option : {"sum", "unreachable", "within", "nearest"}) {
    if (arguments.has(option) && !arguments.has("output"))
      throw InputError(
          fmt::format("--{} is for the matrix, and not for the flows. Add -o, or leave it out.", option));
  }
  std::filesystem::path path = arguments.text("flows");
  require_table_name(path);
  if (arguments.has("output") &&
      std::filesystem::weakly_canonical(std::filesystem::absolute(path)) ==
          std::filesystem::weakly_canonical(std::filesystem::absolute(arguments.text("output"))))
    arguments.refuse("flows", "another file than that of -o");
  check_output(path, files_read_by(arguments));
  return path;
}

ExitCode compute_flows(const Arguments& arguments, const SkimJob& job) {
  Output flows = output_at(checked_flows_file(arguments), arguments);
  if (flows.shard) {
    flows.recipe = recipe_of(matrix_command(), arguments, "flows");
    if (arguments.has("output"))
      throw InputError("a shard computes either the matrix or the flows. Leave out -o or --flows.");
  }
  const std::optional<Output> skims =
      arguments.has("output") ? std::optional(output_options(arguments)) : std::nullopt;
  std::unique_ptr<MatrixWork> matrix;
  const auto load = [&](Observer& observer, StageTimes& times) {
    return load_flows(arguments, job, matrix, observer, times);
  };
  const ExitCode code = run_job_in_rounds(arguments, load, job.machine, flows);
  if (!skims || code == ExitCode::stopped) return code;
  const auto reuse = [&](Observer& /*observer*/, StageTimes& /*times*/) {
    return work_of(std::move(matrix), job);
  };
  return std::max(code, run_job(arguments, reuse, job.machine, *skims));
}

ExitCode compute_matrix(const Arguments& arguments) {
  if (arguments.has("time-limit") && arguments.has("output"))
    throw InputError(
        "--time-limit is for flows alone, since a matrix cannot mark a cell as open. Leave it out.");
  const SkimJob job = skim_job(arguments);
  if (arguments.has("demand") || arguments.has("flows")) return compute_flows(arguments, job);
  const auto load = [&](Observer& observer, StageTimes& times) { return load_work(job, observer, times); };
  return run_job(arguments, load, job.machine, output_options(arguments));
}

}  // namespace

std::unique_ptr<RoundWork> load_flows(const Arguments& arguments, const SkimJob& job,
                                      std::unique_ptr<MatrixWork>& matrix, Observer& observer,
                                      StageTimes& times) {
  const std::filesystem::path path = checked_flows_file(arguments);
  ColumnRoles roles(job.network.import.column_roles);
  std::erase_if(roles.pairs, [](const ColumnRoles::Pair& pair) {
    return !is_one_of(pair.role, "origin destination weight");
  });
  SkimJob places = job;
  for (const ColumnRoles::Pair& pair : roles.pairs)
    places.network.import.roles_used_elsewhere.push_back(pair.typed);
  matrix = load_matrix(places, observer, times);
  Demand demand = read_demand(arguments.text("demand"), matrix->origin_ids(), matrix->destination_ids(),
                              job.options.queries.text, {&roles});
  roles.refuse_unused({});
  return flow_work(*matrix, std::move(demand), path, observer);
}

Command matrix_command() {
  return {.name = "matrix",
          .usage = "NETWORK ORIGINS [DESTINATIONS] -o SKIMS.omx [options]",
          .summary = "Compute the cost and time from every origin to every destination.",
          .least_operands = 2,
          .most_operands = 3,
          .groups = {{"Output",
                      {{"output,o", "FILE",
                        "the matrices, as OMX; or a row for each pair, if the name ends in .csv"},
                       {"strict", "", "exit with 3 if a place is too far to snap, or demand has no route"},
                       summary_file::option()}},
                     {"Assignment",
                      {demand_option(),
                       {"flows", "FILE.csv", "write the trips on each edge; -o may then be left out"}}},
                     matrix_option_group(),
                     matrix_search_option_group(),
                     machine_option_group(),
                     checkpoint_option_group(),
                     deadline_option_group(),
                     shard_option_group(),
                     import_option_group()},
          .examples = {"matrix network.h5 zones.csv -o skims.omx",
                       "matrix network.h5 depots.csv shops.csv --depart 08:00 --sum toll -o morning.omx",
                       "matrix network.h5 customers.csv depots.csv --nearest 3 -o nearest.csv",
                       "matrix network.h5 zones.csv --demand trips.omx:/data/cars --flows flows.csv"},
          .run = compute_matrix};
}

}  // namespace pathmill
