// Turns a map's restriction relations into sequences of edges that no route may drive.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "io/networks/osm/osm_edges.hpp"

namespace pathmill {

enum class RestrictionFate : std::uint8_t { applied, outside, for_others, not_drivable, malformed };
inline constexpr auto restriction_fate_names =
    std::to_array<std::string_view>({"applied", "with ways outside the extract", "for other vehicles",
                                     "where this vehicle cannot drive anyway", "malformed"});

using EdgeSequences = std::set<std::vector<RowId>>;  // of two or more edges

struct OsmBans {
  std::map<std::string, EdgeSequences> by_rule;  // that says when they are banned; the empty one for always
  std::array<std::size_t, restriction_fate_names.size()> counts{};
};

OsmBans bans_of(const OsmMap& map, const OsmEdges& edges);

// The turns at junctions that change the heading by more than 45 degrees, but for U-turns.
EdgeSequences sharp_turns(const OsmMap& map, const OsmEdges& edges);

}  // namespace pathmill
