// Tells from their names which columns of a table about edges may hold a cost, a travel time or a condition.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/column_names.hpp"

namespace pathmill {

// Gives a unit to each column whose name says that it is a travel time in that unit, as `minutes`, `time_s`
// and `drive_time_min` do.
void infer_time_units(Table& table);

// The one column with such a name that `finder` has left over. Nothing if there is none, or several.
std::optional<std::size_t> find_time_by_name(const Table& table, const ColumnFinder& finder);

// For a table that changes weights. Refuses a column that `finder` has left over and that holds numbers,
// flags or times, since in some language its name may mean a weight, a closure or when the row holds. Names
// of keys, places and remarks pass. `remedy` says what to do instead of ignoring it.
void refuse_unread_values(const Table& table, const ColumnFinder& finder, std::string_view remedy);

// Refuses a column that `finder` has left over, and whose name says that a row holds only at some times or
// for some vehicles. `remedy` says what to do instead of ignoring it.
void refuse_unread_times(const Table& table, const ColumnFinder& finder, std::string_view remedy);

// The names of the columns of numbers that `finder` has left over, and that may hold the time or the cost.
// `beside` is any column of the table's own.
std::vector<std::string> possible_times(const Table& table, const ColumnFinder& finder, std::size_t beside);
std::vector<std::string> possible_costs(const Table& table, const ColumnFinder& finder, std::size_t beside);

}  // namespace pathmill
