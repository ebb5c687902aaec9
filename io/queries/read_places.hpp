// Reads the table of places between which a matrix is worked out.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/networks/named_network.hpp"
#include "io/queries/read_queries.hpp"

namespace pathmill {

// The origins or the destinations of a matrix.
struct Places {
  IdColumn ids;
  std::vector<VertexId> vertices;  // or the snapper's points along edges; no_id for one that is too far
  std::vector<double> snaps;       // metres to the vertex; empty without coordinates
  std::uint64_t hash = 0;
  std::vector<std::string> warnings;
};

std::unique_ptr<Table> open_places(const std::string& path, const TextOptions& text,
                                   const std::vector<std::string>& column_roles = {});

// Reads a table with `id`, or with `id`, `lon` and `lat`. An unknown vertex id throws InputError.
// Of `options` it uses `text`.
Places read_places(const Table& table, const NamedNetwork& named, PlaceSnapper& snapper,
                   const QueryOptions& options = {});

}  // namespace pathmill
