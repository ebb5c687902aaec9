// Each command lives in the file of its name. To add one, declare it here and list it in all_commands.
#pragma once

#include <vector>

#include "pipeline/cli/command.hpp"

namespace pathmill {

Command run_command();
Command prepare_command();

// In the order of --help.
inline std::vector<Command> all_commands() {
  std::vector<Command> commands;
  commands.push_back(run_command());
  commands.push_back(prepare_command());
  return commands;
}

}  // namespace pathmill
