// Each command lives in the file of its name, here or in options/tools. To add one, declare it here and list
// it in all_commands.
#pragma once

#include <vector>

#include "cli/terminal/command.hpp"
#include "options/tools/tools.hpp"

namespace pathmill {

Command run_command();
Command import_command();
Command prepare_command();
Command submit_command();
Command status_command();
Command merge_command();
Command matrix_command();
Command tour_command();
Command assign_command();
Command trace_command();
Command command_of(const Tool& tool);

// In the order of --help.
inline std::vector<Command> all_commands() {
  std::vector<Command> commands;
  commands.push_back(run_command());
  commands.push_back(import_command());
  commands.push_back(prepare_command());
  commands.push_back(submit_command());
  commands.push_back(status_command());
  commands.push_back(merge_command());
  commands.push_back(matrix_command());
  commands.push_back(tour_command());
  commands.push_back(assign_command());
  commands.push_back(trace_command());
  for (const Tool& tool : all_tools()) commands.push_back(command_of(tool));
  return commands;
}

}  // namespace pathmill
