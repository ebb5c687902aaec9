// The options of `assign`: the demand and its classes, how edges congest, when to stop, and what to write.
#pragma once

#include "options/arguments.hpp"
#include "pipeline/equilibrium/assign_inputs.hpp"

namespace pathmill {

OptionGroup class_option_group();
OptionGroup equilibrium_option_group();
OptionGroup assign_result_option_group();  // what is written besides the flows and the matrix

// `reading` gives the options of tables, and loses the pairs of --column that are for the demand alone.
// Throws InputError, also if an output would overwrite an input or another output.
AssignOptions assign_options(const Arguments& arguments, ImportOptions& reading);

}  // namespace pathmill
