#include "io/networks/osm/restrictions.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>
#include <unordered_map>

#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

// The nodes from the end of `from` to the start of `to`, and the way of each step between them.
struct ViaPath {
  std::vector<OsmId> nodes;
  std::vector<std::size_t> ways{};
};

Buckets exits_of(const OsmMap& map, const OsmEdges& edges) {
  return sort_into_buckets(edges.rows.size(), map.nodes.size(),
                           [&](std::size_t row) { return edges.rows[id_at<RowId>(row)].source; });
}

// The nodes with more than two neighbours.
std::vector<bool> junctions_of(const OsmMap& map, const OsmEdges& edges) {
  constexpr std::uint32_t none = ~0U;
  std::vector<std::array<std::uint32_t, 2>> neighbours(map.nodes.size(), {none, none});
  std::vector<bool> is_junction(map.nodes.size());
  for (const OsmEdge& edge : edges.rows) {
    for (const auto& [node, other] :
         {std::pair(edge.source, edge.target), std::pair(edge.target, edge.source)}) {
      auto& [first, second] = neighbours[node];
      if (other == first || other == second) continue;
      if (second != none) is_junction[node] = true;
      (first == none ? first : second) = other;
    }
  }
  return is_junction;
}

class RestrictionReader {
 public:
  RestrictionReader(const OsmMap& map, const OsmEdges& edges)
      : map_(map), edges_(edges), exits_(exits_of(map, edges)), is_junction_(junctions_of(map, edges)) {
    for (std::size_t way = 0; way < map.ways.size(); ++way) way_index_[map.ways[way].id] = way;
  }

  RestrictionFate apply(const OsmRestriction& restriction, RestrictionKind kind, EdgeSequences& bans) const {
    const bool has_one_via =
        restriction.via_ways.empty() ? restriction.via_nodes.size() == 1 : restriction.via_nodes.empty();
    if (kind == RestrictionKind::unknown || !has_one_via || restriction.from_ways.empty() ||
        restriction.to_ways.empty()) {
      return RestrictionFate::malformed;
    }
    RestrictionFate fate = RestrictionFate::malformed;
    const std::vector<std::size_t> from_ways = ways_of(restriction.from_ways, fate);
    const std::vector<std::size_t> via_ways = ways_of(restriction.via_ways, fate);
    const std::vector<std::size_t> to_ways = ways_of(restriction.to_ways, fate);
    if (via_ways.size() < restriction.via_ways.size()) return fate;
    if (kind == RestrictionKind::only && to_ways.size() < restriction.to_ways.size()) return fate;
    for (const ViaPath& via :
         via_ways.empty() ? std::vector<ViaPath>{{restriction.via_nodes}} : paths_along(via_ways)) {
      const auto passes = [&](const std::vector<std::size_t>& ways, OsmId node) {
        return std::any_of(ways.begin(), ways.end(), [&](std::size_t way) {
          const std::span<const OsmId> nodes = map_.nodes_of(map_.ways[way]);
          return std::find(nodes.begin(), nodes.end(), node) != nodes.end();
        });
      };
      if (!passes(from_ways, via.nodes.front()) || !passes(to_ways, via.nodes.back())) continue;
      fate = std::min(fate, ban(kind, from_ways, via, to_ways, bans));
    }
    return fate;
  }

 private:
  // Those that the vehicle may use. The others set `fate`.
  std::vector<std::size_t> ways_of(const std::vector<OsmId>& ids, RestrictionFate& fate) const {
    std::vector<std::size_t> ways;
    for (const OsmId id : ids) {
      if (const auto found = way_index_.find(id); found != way_index_.end()) {
        ways.push_back(found->second);
        continue;
      }
      const bool is_omitted = std::binary_search(map_.omitted_ways.begin(), map_.omitted_ways.end(), id);
      fate = std::min(fate, is_omitted ? RestrictionFate::not_drivable : RestrictionFate::outside);
    }
    return ways;
  }

  // The ways joined end to end, in both directions. Mappers do not always list them in order.
  std::vector<ViaPath> paths_along(const std::vector<std::size_t>& ways) const {
    std::vector<ViaPath> paths;
    for (const std::size_t way : ways) {
      const std::span<const OsmId> nodes = map_.nodes_of(map_.ways[way]);
      if (nodes.size() < 2) return {};
      for (const OsmId start : {nodes.front(), nodes.back()}) {
        if (auto path = path_from(start, ways)) paths.push_back(std::move(*path));
      }
    }
    return paths;
  }

  std::optional<ViaPath> path_from(OsmId start, std::vector<std::size_t> ways) const {
    ViaPath path{{start}};
    while (!ways.empty()) {
      const auto next = std::find_if(ways.begin(), ways.end(), [&](std::size_t way) {
        const std::span<const OsmId> nodes = map_.nodes_of(map_.ways[way]);
        return !nodes.empty() && (nodes.front() == path.nodes.back() || nodes.back() == path.nodes.back());
      });
      if (next == ways.end()) return std::nullopt;
      const std::span<const OsmId> nodes = map_.nodes_of(map_.ways[*next]);
      if (nodes.front() == path.nodes.back()) {
        path.nodes.insert(path.nodes.end(), nodes.begin() + 1, nodes.end());
      } else {
        path.nodes.insert(path.nodes.end(), nodes.rbegin() + 1, nodes.rend());
      }
      path.ways.resize(path.nodes.size() - 1, *next);
      ways.erase(next);
    }
    return path;
  }

  // The rows of these ways that join two nodes, of which either may be left open.
  std::vector<RowId> rows_on(const std::vector<std::size_t>& ways, std::optional<OsmId> source,
                             std::optional<OsmId> target) const {
    std::vector<RowId> rows;
    for (const std::size_t way : ways) {
      for (const RowId row : edges_.rows_of(way)) {
        const OsmId from = map_.node_ids[edges_.rows[row].source];
        const OsmId to = map_.node_ids[edges_.rows[row].target];
        if (source.value_or(from) == from && target.value_or(to) == to) rows.push_back(row);
      }
    }
    return rows;
  }

  RestrictionFate ban(RestrictionKind kind, const std::vector<std::size_t>& from_ways, const ViaPath& via,
                      const std::vector<std::size_t>& to_ways, EdgeSequences& bans) const {
    if (!std::all_of(via.nodes.begin(), via.nodes.end(),
                     [&](OsmId id) { return map_.nodes[map_.node_index(id)].is_placed(); }))
      return RestrictionFate::outside;
    std::vector<RowId> between;
    for (std::size_t step = 0; step < via.ways.size(); ++step) {
      const std::vector<RowId> rows = rows_on({via.ways[step]}, via.nodes[step], via.nodes[step + 1]);
      if (rows.empty()) return RestrictionFate::not_drivable;
      between.push_back(rows.front());
    }
    const std::vector<RowId> entries = rows_on(from_ways, std::nullopt, via.nodes.front());
    const std::vector<RowId> onward = rows_on(to_ways, via.nodes.back(), std::nullopt);
    if (entries.empty() || onward.empty()) return RestrictionFate::not_drivable;
    for (const RowId entry : entries) {
      std::vector<RowId> driven{entry};
      for (const RowId row : between) {
        if (kind == RestrictionKind::only) ban_all_but(driven, {row}, bans);
        driven.push_back(row);
      }
      if (kind == RestrictionKind::only) {
        ban_all_but(driven, onward, bans);
        continue;
      }
      ban_turning_twice(driven, via, bans);
      for (const RowId exit : onward) {
        // Where one way runs through the node, no_u_turn must not ban going straight on.
        const OsmEdge& last = edges_.rows[driven.back()];
        const bool stays_on_way =
            last.way == edges_.rows[exit].way && last.source != edges_.rows[exit].target;
        if (kind != RestrictionKind::no_u_turn || !stays_on_way) bans.insert(followed_by(driven, exit));
      }
    }
    return RestrictionFate::applied;
  }

  // A route that turns round on the via ways, and then once more, would no longer match the banned sequence.
  // It has gained nothing else by that, so the second U-turn is banned. `driven` is the entry and then the
  // via ways.
  void ban_turning_twice(const std::vector<RowId>& driven, const ViaPath& via, EdgeSequences& bans) const {
    const auto may_turn_at = [&](std::size_t step) {
      return step == 0 || step == via.ways.size() || is_junction_[map_.node_index(via.nodes[step])];
    };
    for (std::size_t first_turn = 1; first_turn <= via.ways.size(); ++first_turn) {
      if (!may_turn_at(first_turn)) continue;
      std::vector<RowId> route(driven.data(), driven.data() + first_turn + 1);
      for (std::size_t step = first_turn; step-- > 0;) {
        const std::vector<RowId> back = rows_on({via.ways[step]}, via.nodes[step + 1], via.nodes[step]);
        if (back.empty()) break;
        route.push_back(back.front());
        if (may_turn_at(step)) bans.insert(followed_by(route, driven[step + 1]));
      }
    }
  }

  static std::vector<RowId> followed_by(std::vector<RowId> rows, RowId last) {
    rows.push_back(last);
    return rows;
  }

  void ban_all_but(const std::vector<RowId>& driven, const std::vector<RowId>& allowed,
                   EdgeSequences& bans) const {
    const std::uint32_t node = edges_.rows[driven.back()].target;
    for (std::size_t place = exits_.first[node]; place < exits_.first[node + 1]; ++place) {
      const RowId exit{exits_.items[place]};
      if (std::find(allowed.begin(), allowed.end(), exit) == allowed.end())
        bans.insert(followed_by(driven, exit));
    }
  }

  const OsmMap& map_;
  const OsmEdges& edges_;
  Buckets exits_;
  std::vector<bool> is_junction_;
  std::unordered_map<OsmId, std::size_t> way_index_;
};

}  // namespace

OsmBans bans_of(const OsmMap& map, const OsmEdges& edges) {
  const RestrictionReader reader(map, edges);
  OsmBans bans;
  for (const OsmRestriction& restriction : map.restrictions) {
    RestrictionFate fate =
        restriction.signs.empty() ? RestrictionFate::for_others : RestrictionFate::malformed;
    for (const TurnSign& sign : restriction.signs)
      fate = std::min(fate, reader.apply(restriction, sign.kind, bans.by_rule[sign.rule]));
    ++bans.counts[index_of(fate)];
  }
  return bans;
}

EdgeSequences sharp_turns(const OsmMap& map, const OsmEdges& edges) {
  const Buckets exits = exits_of(map, edges);
  const std::vector<bool> is_junction = junctions_of(map, edges);
  const auto bearing = [&](const OsmEdge& edge) {
    const OsmNode& from = map.nodes[edge.source];
    const OsmNode& to = map.nodes[edge.target];
    return std::atan2(std::remainder(to.lon - from.lon, 360) * std::cos(from.lat * std::numbers::pi / 180),
                      to.lat - from.lat);
  };
  EdgeSequences turns;
  for (const RowId entry : edges.rows.ids()) {
    const OsmEdge& before = edges.rows[entry];
    if (!is_junction[before.target]) continue;
    for (std::size_t place = exits.first[before.target]; place < exits.first[before.target + 1]; ++place) {
      const RowId exit{exits.items[place]};
      const double angle = std::remainder(bearing(edges.rows[exit]) - bearing(before), 2 * std::numbers::pi);
      if (edges.rows[exit].target != before.source && std::abs(angle) > std::numbers::pi / 4)
        turns.emplace_hint(turns.end(), std::vector{entry, exit});
    }
  }
  return turns;
}

}  // namespace pathmill
