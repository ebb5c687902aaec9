// The shards of a trace or of flows hold no ids, and their result needs the inputs again. So each records the
// command that made it, and `merge` runs that command once more, with the shards in place of the solving.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "cli/terminal/command.hpp"
#include "options/arguments.hpp"

namespace pathmill {

// The command's operands and settled options as words, without those named in `left_out`.
std::vector<std::string> words_for_command(const Command& command, const Arguments& arguments,
                                           const std::vector<std::string>& left_out);

// `output_option` names the result, as "output" or "flows".
std::string recipe_of(const Command& command, const Arguments& arguments, const std::string& output_option);

// Joins the shards into `output`, as the command would under --strict.
ExitCode follow_recipe(const std::string& recipe, const std::vector<std::filesystem::path>& shards,
                       const std::filesystem::path& output, bool is_quiet);

}  // namespace pathmill
