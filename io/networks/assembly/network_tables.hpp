// Opens all the tables that make up a network, whatever their formats.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "io/networks/formats/gmns_links.hpp"
#include "io/networks/import/importer.hpp"
#include "io/networks/turns/read_turns.hpp"

namespace pathmill {

// The tables of a network, opened but not yet read. In each list, those that a stored network holds come
// first.
struct NetworkTables {
  std::vector<std::pair<std::unique_ptr<Table>, RowKind>> rows;
  std::vector<SideTable> vertices;
  std::vector<SideTable> cost_profiles;
  std::vector<SideTable> time_profiles;
  std::vector<LinkTimeTable> link_times;  // GMNS's
  SegmentValues segment_values;
  std::vector<std::unique_ptr<Table>> updates;
  std::shared_ptr<const Polylines> lines;  // of the table of edges
  std::unique_ptr<Table> stored_lines;
  std::vector<std::unique_ptr<Table>> speeds;  // those that hold at all times
  std::vector<std::unique_ptr<Table>> closures;
  std::vector<std::unique_ptr<Table>> column_tables;
  TurnTables turns;
  bool is_from_osm = false;
  std::string period;
  std::string repeat;
};

// Opens the files at `paths`, those that belong to them, and those that the importer's options name.
NetworkTables open_network_tables(Importer& importer, const std::vector<std::string>& paths);

}  // namespace pathmill
