// Turns users' files into one checked HDF5 network, and says what it understood.
#include "cli/commands/commands.hpp"
#include "cli/terminal/console.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/networks/assembly/read_network.hpp"
#include "io/networks/network_file.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"

namespace pathmill {
namespace {

ExitCode import_network(const Arguments& arguments) {
  claim_machine(arguments);
  ImportOptions options = import_options(arguments);
  options.keeps_all_edge_columns = true;
  const std::string output = arguments.required_text("output");
  const std::vector<std::string> inputs = input_files(arguments.operands, options);
  check_output(output, std::vector<std::filesystem::path>(inputs.begin(), inputs.end()));

  const NamedNetwork named = read_network(arguments.operands, options);
  Console console(arguments);
  console.note_all(named.notes);
  console.warn_all(named.warnings);
  write_network(output, named);
  if (console.is_quiet()) return ExitCode::finished;
  console.note("wrote " + output);
  for (const std::string& line : describe_network(named)) console.note("  " + line);
  return ExitCode::finished;
}

}  // namespace

Command import_command() {
  return {
      .name = "import",
      .usage = "FILE... -o NETWORK [options]",
      .summary = "Turn tables, DIMACS, TNTP, GMNS or OpenStreetMap files into one checked network.",
      .least_operands = 1,
      .most_operands = any_number,
      .groups = {{"Output",
                  {{"output,o", "FILE", "the network, as HDF5"}, {"threads", "N", "use this many threads"}}},
                 import_option_group()},
      .examples =
          {"import roads.csv --cost 'toll + 0.25*length' --time minutes --time-unit min -o network.h5",
           "import city.osm.pbf -o network.h5",
           "import tij.dat.gz --contacts --columns time,source,target --time-unit s -o school.h5",
           "import network.h5 --update tonight.csv -o tonight.h5"},
      .run = import_network};
}

}  // namespace pathmill
