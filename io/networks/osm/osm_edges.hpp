// A map's ways as edges: one for each direction that may be driven between two neighbouring nodes.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/networks/osm/osm_map.hpp"
#include "kernels/model/ids.hpp"

namespace pathmill {

struct OsmEdge {
  std::uint32_t source;  // in OsmMap::nodes
  std::uint32_t target;
  std::uint32_t way;  // in OsmMap::ways
  bool is_forward;    // along the way
  bool is_destination_only;
  double metres;
  double seconds;
  double kmh;
};

struct OsmEdges {
  IdVector<RowId, OsmEdge> rows;  // by way and by segment, the forward direction first
  std::vector<RowId> first_row;   // of each way, and then their number
  std::size_t cut_off = 0;        // segments that lack a node

  IdRange<RowId> rows_of(std::size_t way) const { return {first_row[way], first_row[way + 1]}; }
};

// By the haversine formula, with the radius that OpenStreetMap's tools use.
double metres_between(const OsmNode& one, const OsmNode& other);

inline const WayRules::Direction& rules_of(const OsmMap& map, const OsmEdge& edge) {
  return edge.is_forward ? map.ways[edge.way].rules.forward : map.ways[edge.way].rules.backward;
}

// An edge that ends at a traffic signal takes `signal_seconds` longer.
OsmEdges edges_of(const OsmMap& map, double signal_seconds);

// A street that only an access road leads to is one itself, whatever its tags say: otherwise nobody could get
// there. Marks those, and returns their number.
std::size_t extend_access_roads(const OsmMap& map, OsmEdges& edges);

}  // namespace pathmill
