// The options of `trace`: the windows that follow from a case's onset, and the limits of a chain.
#pragma once

#include "io/networks/contacts/line_list.hpp"
#include "options/arguments.hpp"

namespace pathmill {

OptionGroup onset_option_group();
OptionGroup chain_option_group();
OptionGroup trace_search_option_group();

// With every --column, and the options of text tables.
LineListOptions line_list_options(const Arguments& arguments);

}  // namespace pathmill
