// What to make of the columns of queries and places that have no role by their names.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/tables/column_names.hpp"

namespace pathmill {

// Renames a column to its role for each pair of --column whose role is one of `roles`. The pairs are meant
// for the network first, so one counts here only if the table cannot fill the role by itself, and has no
// other use for the column. The table's `given_roles` lists those that count.
void give_spare_roles(Table& table, const std::vector<ColumnRoles::Pair>& pairs, std::string_view roles);

}  // namespace pathmill
