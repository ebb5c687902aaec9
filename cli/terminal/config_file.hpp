// --config: options from a file of `name = value` lines, which those of the command line override.
#pragma once

#include <span>
#include <string>

#include "cli/terminal/command.hpp"

namespace pathmill {

// A setting reaches every command that has the option; one under [name] reaches that command alone. `all`
// tells which keys the file may hold.
void add_config(const Command& command, std::span<const Command> all, Arguments& arguments);

// Throws InputError if an option that takes one input file is given two.
void refuse_second_file(const Option& option, const std::string& first, const std::string& second);

}  // namespace pathmill
