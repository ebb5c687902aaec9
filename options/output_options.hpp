// The options that say where the results go and by when: output, shard, checkpoints and deadline.
#pragma once

#include <filesystem>
#include <vector>

#include "options/arguments.hpp"
#include "pipeline/engine/engine.hpp"

namespace pathmill {

OptionGroup checkpoint_option_group();
Option shard_option();
OptionGroup shard_option_group();
OptionGroup deadline_option_group();

// Every file that the command reads: its operands, and those that its options name.
std::vector<std::filesystem::path> files_read_by(const Arguments& arguments);

// Throws InputError if -o is missing or would overwrite an input.
Output output_options(const Arguments& arguments);
// For a result that is no single file, or is not named by -o. Checks nothing of the path.
Output output_at(const std::filesystem::path& path, const Arguments& arguments);

}  // namespace pathmill
