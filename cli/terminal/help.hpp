// The text of --help and of the manual page, made from the commands' declared options.
#pragma once

#include <span>
#include <string>

#include "cli/terminal/command.hpp"

namespace pathmill {

std::string program_help(std::span<const Command> commands);
std::string command_help(const Command& command);
// The help of every command, in the sections from which help2man makes the installed manual page.
std::string all_help(std::span<const Command> commands);
// The same text as roff, for `man -l -`.
std::string manual_page(std::span<const Command> commands);

}  // namespace pathmill
