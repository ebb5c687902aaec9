// What is kept of an OpenStreetMap file: the ways that one vehicle may use, their nodes and their
// restrictions.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "io/networks/osm/vehicle_profile.hpp"

namespace pathmill {

using OsmId = std::int64_t;

struct OsmWay {
  OsmId id = 0;
  WayRules rules;
  std::string highway;
  std::string name;
  std::string ref;
  std::size_t first_node = 0;  // in OsmMap::way_nodes
  std::size_t node_count = 0;
  std::vector<std::string> kept_tags = {};  // the values of those that --keep-tags names
};

struct OsmNode {
  double lon = NAN;  // if the extract lacks the node
  double lat = NAN;
  Access access = Access::yes;
  bool has_signal_forward = false;  // for those who drive along its way
  bool has_signal_backward = false;

  bool is_placed() const { return !std::isnan(lon); }
};

struct OsmRestriction {
  std::vector<TurnSign> signs;
  std::vector<OsmId> from_ways, via_nodes, via_ways, to_ways;
};

// A place to stand or to charge, as one node or as an outline.
struct OsmSite {
  std::vector<OsmId> nodes;
  bool is_stop = false;
  double kilowatts = NAN;  // of a charging station
};

struct OsmMap {
  std::vector<OsmWay> ways;  // in the file's order
  std::vector<OsmId> way_nodes;
  std::vector<OsmId> node_ids;  // rising
  std::vector<OsmNode> nodes;
  std::map<std::size_t, Passage> node_rules;  // of the nodes with limits, closures or tolls
  std::vector<OsmSite> sites;
  std::map<OsmId, OsmNode> lone_nodes;  // of the sites that are on no road
  std::vector<OsmRestriction> restrictions;
  std::vector<OsmId> omitted_ways;  // rising
  std::array<std::size_t, omission_names.size()> omission_counts{};

  std::span<const OsmId> nodes_of(const OsmWay& way) const {
    return {way_nodes.data() + way.first_node, way.node_count};
  }
  std::size_t node_index(OsmId id) const {
    return static_cast<std::size_t>(std::lower_bound(node_ids.begin(), node_ids.end(), id) -
                                    node_ids.begin());
  }
};

// `format` is libosmium's name for it, as in "pbf" or "osm.gz".
OsmMap read_osm_map(const std::string& path, const std::string& format, const VehicleProfile& profile,
                    const std::vector<std::string>& kept_tags);

}  // namespace pathmill
