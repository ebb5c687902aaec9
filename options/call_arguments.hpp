// Reads the options of a program's call, for the files that implement calls.hpp.
#pragma once

#include "io/networks/import/import_options.hpp"
#include "options/arguments.hpp"
#include "options/calls.hpp"
#include "pipeline/engine/machine.hpp"

namespace pathmill::calls {

Arguments arguments_of(const Request& request);
Machine machine_of(const Arguments& arguments);
// How to read its tables, be they files or in memory.
ImportOptions reading_of(const Request& request);

}  // namespace pathmill::calls
