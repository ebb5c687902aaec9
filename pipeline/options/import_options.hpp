// The options of every command that reads a network.
#pragma once

#include "io/import/import_options.hpp"
#include "pipeline/cli/arguments.hpp"

namespace pathmill {

OptionGroup import_option_group();
ImportOptions import_options(const Arguments& arguments);

}  // namespace pathmill
