// The calls of a program that write or read the command's files.
#pragma once

#include <string>

#include "options/calls.hpp"
#include "options/tools/tools.hpp"

namespace pathmill::calls {

// As `solve`, to the file of the option "output", with the command's checkpoints.
void run(const LoadedNetwork& network, const Request& request, Caller caller);

// The operands and the options are those of the command of this name.
ToolResult use_tool(const std::string& name, const Request& request, Caller caller);

}  // namespace pathmill::calls
