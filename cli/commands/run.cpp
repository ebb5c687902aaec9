// The whole job: read, prepare, solve, write.

#include "cli/commands/commands.hpp"
#include "cli/terminal/summary.hpp"
#include "cli/terminal/summary_file.hpp"
#include "io/answers/answer_writer.hpp"
#include "options/batch_options.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"
#include "options/output_options.hpp"
#include "options/query_options.hpp"
#include "pipeline/batch/shard_reading.hpp"

namespace pathmill {
namespace {

ExitCode run_batch(const Arguments& arguments) {
  names_table_of_answers(arguments.text("output"));  // refuses a third format before the long stages
  const BatchJob job = batch_job_for_operands(arguments, arguments.operands.size() > 1);
  const Output output = output_options(arguments);
  const auto load = [&](Observer& observer, StageTimes& times) {
    if (!output.shard) return load_work(job, observer, times);
    refuse_map_of_shards(output.path);
    std::unique_ptr<BatchWork> work = load_shard(job, *output.shard, WorkFolder(output.path), observer);
    times.end_stage("read");
    return work;
  };
  return run_job(arguments, load, job.machine, output);
}

ExitCode run_tours(const Arguments& typed) {
  Arguments arguments = typed;
  arguments.values["kind"] = {"tour"};
  return run_batch(arguments);
}

}  // namespace

Command tour_command() {
  Command command = run_command();
  command.name = "tour";
  command.usage = "NETWORK STOPS -o FILE [options]";
  command.summary = "Drive through each tour's stops in their order, and say when each is reached.";
  command.least_operands = 2;
  command.groups = {command.groups.front(), solve_option_group(),      tour_option_group(),
                    machine_option_group(), checkpoint_option_group(), deadline_option_group(),
                    shard_option_group(),   import_option_group()};
  command.examples = {"tour network.h5 stops.csv --depart 06:30 --service 5min -o times.csv",
                      "tour network.h5 stops.csv --max-driving 4.5h --break 45min -o tours.h5"};
  command.run = run_tours;
  return command;
}

Command run_command() {
  return {.name = "run",
          .usage = "NETWORK QUERIES -o ANSWERS [options]",
          .summary = "Answer a batch of queries: read, prepare, solve, write.",
          .least_operands = 1,
          .most_operands = 2,
          .groups = {{"Output",
                      {{"output,o", "FILE",
                        "the answers, as HDF5, or by the ending as CSV, a workbook, Parquet or a map"},
                       {"strict", "", "exit with 3 if any row is invalid or undecided"},
                       summary_file::option()}},
                     everyone_option_group(),
                     solve_option_group(),
                     query_option_group(),
                     outbreak_option_group(),
                     machine_option_group(),
                     checkpoint_option_group(),
                     deadline_option_group(),
                     shard_option_group(),
                     import_option_group()},
          .examples = {"run network.h5 queries.csv -o answers.h5",
                       "run roads.csv pairs.csv --slack 0.2 -o answers.csv",
                       "run contacts.h5 pairs.csv --max-wait 2d -o chains.h5",
                       "run contacts.h5 --everyone source --kind size -o sizes.csv"},
          .run = run_batch};
}

}  // namespace pathmill
