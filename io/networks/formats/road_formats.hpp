// What the published formats add to a plain table.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/networks/import/importer.hpp"

namespace pathmill {

// Sets the units and the direction that a KONECT, TNTP or OSMnx table implies.
void adopt_dialect(Importer& importer, Table& table);
// DIMACS and TNTP files say how many rows they have, which shows a truncated one.
void check_declared_counts(Importer& importer, const Table& table);
// Takes the times from a second DIMACS file, which must list the same arcs.
void read_dimacs_times(Importer& importer, const Table& table);
void name_tntp_nodes(Table& table);
void block_tntp_centroids(Importer& importer, const Table& table);

// The table with an arc back for each reverse_cost, as pgRouting has it, if there is such a column.
std::unique_ptr<Table> with_reverse_arcs(Importer& importer, std::unique_ptr<Table> table);

// GMNS. A folder or an archive that holds a link.csv stands for it; any other path stays as it is.
std::string link_table_in(const std::string& path);
bool is_gmns_link_table(const Table& table);
bool is_link_time_table(const Table& table);
// The path of the file `name` in the same folder or archive. Empty if there is none.
std::string file_beside(const std::string& path, const std::string& name);
// The files beside link.csv that belong to it.
std::vector<std::string> gmns_siblings(const std::string& path);
// Takes the units from config.csv and the groups from use_group.csv, and adds node.csv and link_tod.csv to
// the options.
void adopt_gmns_folder(Importer& importer, const std::string& path, Table& links,
                       const std::vector<std::string>& operands);

}  // namespace pathmill
