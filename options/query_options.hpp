// The options that fill a query table's empty cells. Those of the columns follow from the query schema.
#pragma once

#include <string>

#include "io/queries/read_queries.hpp"
#include "options/arguments.hpp"

namespace pathmill {

inline constexpr const char* snap_help =
    "where coordinates go: to a usable vertex (default), along an edge, or to the nearest";

Option option_for(Field field);  // that fills the column's empty cells
OptionGroup query_option_group();
OptionGroup tour_option_group();  // those of them that a tour has a use for
QueryOptions query_options(const Arguments& arguments);

// The value of an option of that group, as the text of a cell.
std::string typed_default(const Arguments& arguments, const std::string& name);

}  // namespace pathmill
