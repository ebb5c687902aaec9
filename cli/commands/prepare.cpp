// Builds a network's reusable structures, and stores them as an index.
#include "pipeline/prepare.hpp"

#include <fmt/format.h>

#include "cli/commands/commands.hpp"
#include "cli/terminal/summary.hpp"
#include "options/batch_options.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"
#include "options/output_options.hpp"
#include "options/query_options.hpp"

namespace pathmill {
namespace {

ExitCode prepare_index_file(const Arguments& arguments) {
  const IndexJob job{batch_job(arguments, arguments.text("for")), output_options(arguments).path,
                     arguments.text("reuse")};
  Console console(arguments);
  const StageTimes times = write_index(job, console, remove_on_stop_signal);
  console.note(fmt::format("wrote {} to {}\n  {}", format_bytes(std::filesystem::file_size(job.output)),
                           job.output.string(), time_line(times)));
  return ExitCode::finished;
}

}  // namespace

Command prepare_command() {
  return {
      .name = "prepare",
      .usage = "NETWORK -o INDEX [options]",
      .summary = "Build a network's reusable structures once, for 'run --index'.",
      .least_operands = 1,
      .most_operands = 1,
      .groups = {{"Output",
                  {{"output,o", "FILE", "the index"},
                   {"reuse", "INDEX", "keep what does not depend on the weights; may be the output itself"},
                   {"for", "QUERIES", "build only what a plain run of this batch would"}}},
                 machine_option_group(),
                 query_option_group(),
                 import_option_group()},
      .examples = {"prepare network.h5 -o network.index",
                   "prepare tonight.h5 --reuse network.index -o tonight.index"},
      .run = prepare_index_file};
}

}  // namespace pathmill
