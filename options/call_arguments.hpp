// Reads the options of a program's call, for the files that implement calls.hpp.
#pragma once

#include <memory>

#include "io/networks/import/import_options.hpp"
#include "io/tables/table.hpp"
#include "options/arguments.hpp"
#include "options/calls.hpp"
#include "pipeline/engine/machine.hpp"

namespace pathmill::calls {

Arguments arguments_of(const Request& request);
Machine machine_of(const Arguments& arguments);
// How to read its tables, be they files or in memory.
ImportOptions reading_of(const Request& request);
// The table of the first operand, or that of --everyone.
std::unique_ptr<Table> queries_of(const Request& request, const NamedNetwork& named);

}  // namespace pathmill::calls
