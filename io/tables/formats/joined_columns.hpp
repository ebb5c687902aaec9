// Makes one column of several, for `--column ROLE=A+B`.
#pragma once

#include <memory>
#include <vector>

#include "io/tables/column_names.hpp"

namespace pathmill {

// Adds a column for each role such as source=house+member whose parts the table has. An id joins its parts
// with '+'. A time is a date and a time of day, or a year, month and day with any of hour, minute and second.
std::unique_ptr<Table> with_joined_columns(std::unique_ptr<Table> table,
                                           const std::vector<ColumnRoles::Pair>& roles);

}  // namespace pathmill
