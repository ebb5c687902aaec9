// Reads trips between a network's own zones: its vertices, or as in GMNS the vertices that have a `zone_id`.
#pragma once

#include <string>
#include <vector>

#include "io/networks/named_network.hpp"
#include "io/queries/read_demand.hpp"

namespace pathmill {

struct Zones {
  IdColumn ids;
  std::vector<VertexId> vertices;
};

struct ZoneDemand {
  Zones zones;                   // those that some file names, even without trips, by rising id
  std::vector<Demand> by_class;  // between those
};

struct ZoneOptions {
  std::string column = {};  // of the vertices, or "id"; empty to tell from the demand
  TextOptions text = {};
  std::vector<std::string> column_roles = {};
};

// Whether a pair of --column is for a table of trips.
bool is_role_in_demand(const std::string& pair);

// One file for each class. Throws InputError.
ZoneDemand read_zone_demand(const std::vector<std::string>& paths, const NamedNetwork& named,
                            const ZoneOptions& options);

}  // namespace pathmill
