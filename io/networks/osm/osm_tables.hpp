// Writes a map out as tables of edges, vertices, turns and closures, in the layout of a stored network.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/networks/osm/restrictions.hpp"
#include "io/networks/turns/read_turns.hpp"

namespace pathmill {

// `path` is the tables' label.
std::unique_ptr<Table> edge_table(const std::string& path, const OsmMap& map, const OsmEdges& edges,
                                  const std::vector<std::string>& kept_tags);
std::unique_ptr<Table> vertex_table(const std::string& path, const OsmMap& map, const OsmEdges& edges);

// A sharp turn takes `turn_seconds`.
void add_turn_tables(const std::string& path, const OsmMap& map, const OsmEdges& edges, const OsmBans& bans,
                     double turn_seconds, TurnTables& tables);

}  // namespace pathmill
