// Finds the vertices at which a vehicle may stand or charge: at services, rest areas, lorry parks and
// charging stations.
#pragma once

#include <optional>
#include <vector>

#include "io/networks/osm/osm_edges.hpp"

namespace pathmill {

// Nothing unless the tags are those of such a place, and the vehicle may use it. The result has no nodes yet.
std::optional<OsmSite> site_of(const Tags& tags, const VehicleProfile& profile);

// Both have a value for each of OsmMap::nodes.
struct SiteColumns {
  std::vector<double> stop;
  std::vector<double> kilowatts;
};

// A site that is a node of a road is there. A stop with an outline takes all roads within it. Any other site
// takes the nearest node of a road that is no motorway, if that is near.
SiteColumns place_sites(const OsmMap& map, const OsmEdges& edges);

}  // namespace pathmill
