// The tables that add to a network's edges. All need the vertices to be finished.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/networks/import/importer.hpp"
#include "io/networks/traffic/profile_slots.hpp"
#include "io/networks/traffic/time_sets.hpp"

namespace pathmill {

// Reads tables of profiles, by name or by edge, and checks the edges' references. A given table must match
// some edge.
void read_profiles(Importer& importer, const std::vector<SideTable>& tables, ProfileSlots& slots);

// Makes the network's period a multiple of `days`, for a table whose times repeat after that many, and writes
// the profiles so far out over it. Returns the table's own period.
Duration let_repeat(Importer& importer, const Table& table, int days);

// GMNS's link_tod: speeds, tolls, uses and lanes by day and hour.
void read_link_times(Importer& importer, const Table& table, const TimeSets& time_sets, ProfileSlots& times,
                     ProfileSlots& costs);

// Opens a table of --speeds, which may lack a header as OSRM's do.
std::unique_ptr<Table> open_speeds(Importer& importer, const std::string& path);
bool has_times_of_day(Importer& importer, const Table& speeds);
// For the tables of --speeds without times. Call this before the profiles are read.
void apply_speeds(Importer& importer, const std::vector<std::unique_ptr<Table>>& tables);

// A table of --closures. Those with dates become rules, and the others tolls of inf.
void read_closures(Importer& importer, const Table& table, ProfileSlots& costs);

// A table of --edge-columns.
void add_edge_columns(Importer& importer, const Table& table);

// Makes a test on `toll` see the greatest toll of each edge's profile.
void let_tests_see_tolls(Network& network);

// What one unit of the column `toll` adds to the cost.
double toll_weight(const ImportOptions& options);

// Applies changed weights and closures, table by table, and then closes the edges whose column `closed` says
// so.
void apply_updates(Importer& importer, const std::vector<std::unique_ptr<Table>>& tables);

// Null unless the edges have a further column of numbers with that name.
NamedColumn* find_edge_column(NamedNetwork& named, std::string_view name);

}  // namespace pathmill
