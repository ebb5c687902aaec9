// The options of `trace`: the windows that follow from a case's onset, and the limits of a chain.
#pragma once

#include "io/networks/contacts/line_list.hpp"
#include "io/queries/read_queries.hpp"
#include "options/arguments.hpp"

namespace pathmill {

OptionGroup onset_option_group();
OptionGroup infector_option_group();
OptionGroup chain_option_group();
OptionGroup trace_search_option_group();

// With every --column, and the options of text tables.
LineListOptions line_list_options(const Arguments& arguments);
// Makes the defaults those of a chain. --probability and --rate belong to the ranking.
void limit_to_chains(QueryOptions& options);

}  // namespace pathmill
