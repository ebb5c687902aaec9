// Reads an OpenStreetMap file as tables of edges, vertices and turns.
#pragma once

#include <memory>
#include <string>

#include "io/networks/turns/read_turns.hpp"

namespace pathmill {

struct OsmTables {
  std::unique_ptr<Table> edges;
  std::unique_ptr<Table> vertices;
  TurnTables turns;
};

// Whether it is PBF, or XML that may be packed by gzip or bzip2.
bool is_osm_file(const std::string& path);

// The roads that the importer's vehicle may use, as tables to which all other options of import apply.
OsmTables read_osm(const std::string& path, Importer& importer);

// The options that only an OpenStreetMap file has a use for, each on a line of its own, as they were typed.
std::string map_options_of(const ImportOptions& options);

}  // namespace pathmill
