// The options for reading a network of contacts and stays.
#pragma once

#include <vector>

#include "io/networks/import/import_options.hpp"
#include "options/arguments.hpp"

namespace pathmill {

std::vector<Option> contact_import_options();
void read_contact_options(const Arguments& arguments, ImportOptions& options);

}  // namespace pathmill
