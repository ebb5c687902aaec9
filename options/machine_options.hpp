// The options that change how fast the work is done, and never its results.
#pragma once

#include "options/arguments.hpp"
#include "pipeline/engine/machine.hpp"

namespace pathmill {

OptionGroup machine_option_group();

Machine machine_options(const Arguments& arguments);
// Also gives OpenMP and TBB their threads for the whole process, so call it before either is used.
Machine claim_machine(const Arguments& arguments);

}  // namespace pathmill
