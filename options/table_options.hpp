// The options for reading any table, be it of a network, of queries or of places.
#pragma once

#include <vector>

#include "io/tables/text_options.hpp"
#include "options/arguments.hpp"

namespace pathmill {

std::vector<Option> text_table_options();
TextOptions text_options(const Arguments& arguments);

}  // namespace pathmill
