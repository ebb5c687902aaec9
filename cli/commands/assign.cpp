// The flows at which no traveller could do better by another route.
#include "cli/commands/commands.hpp"
#include "cli/terminal/summary.hpp"
#include "options/assign_options.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"
#include "options/output_options.hpp"
#include "pipeline/equilibrium/equilibrium_work.hpp"

namespace pathmill {
namespace {

ExitCode find_equilibrium(const Arguments& arguments) {
  const Machine machine = claim_machine(arguments);
  NetworkInput input{arguments.operands.front(), import_options(arguments)};
  input.import.keeps_all_edge_columns = true;
  if (input.import.rows == RowKind::unknown) input.import.rows = RowKind::edges;
  const AssignOptions options = assign_options(arguments, input.import);
  if (options.flows.empty() && options.skims.empty())
    throw InputError("there is nothing to write. Give --flows FLOWS.csv, or -o SKIMS.omx.");
  const auto load = [&](Observer& observer, StageTimes& times) {
    auto work = std::make_unique<EquilibriumWork>(load_network(input, observer), options, observer);
    times.end_stage("read");
    return work;
  };
  return run_job_in_rounds(arguments, load, machine,
                           output_at(options.flows.empty() ? options.skims : options.flows, arguments));
}

}  // namespace

Command assign_command() {
  return {.name = "assign",
          .usage = "NETWORK --demand FILE --flows FLOWS.csv [options]",
          .summary = "Find the traffic equilibrium: the flows at which nobody gains by another route.",
          .least_operands = 1,
          .most_operands = 1,
          .groups = {{"Output",
                      {{"flows", "FILE", "the flow, time and load of each edge, as a table or a map"},
                       {"output,o", "FILE.omx", "the matrix between the zones at the congested times"},
                       {"strict", "", "exit with 3 if some demand has no route"},
                       summary_file::option()}},
                     class_option_group(),
                     equilibrium_option_group(),
                     assign_result_option_group(),
                     machine_option_group(),
                     checkpoint_option_group(),
                     deadline_option_group(),
                     import_option_group()},
          .examples = {"assign city_net.tntp --demand city_trips.tntp --gap 1e-8 --flows flows.csv",
                       "assign city.h5 --demand trips.omx:/data/cars --demand trips.omx:/data/lorries "
                       "--car-units 2.5 --flows flows.csv"},
          .run = find_equilibrium};
}

}  // namespace pathmill
