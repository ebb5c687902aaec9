#include "io/networks/osm/osm_edges.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "kernels/base/strong_components.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

struct WaySegment {
  std::uint32_t from;
  std::uint32_t to;
  double metres;
};

void add_way(const OsmMap& map, std::uint32_t way, double signal_seconds, OsmEdges& edges) {
  const WayRules& rules = map.ways[way].rules;
  const std::span<const OsmId> nodes = map.nodes_of(map.ways[way]);
  std::vector<WaySegment> segments;
  double length = 0;
  for (std::size_t step = 1; step < nodes.size(); ++step) {
    const auto from = static_cast<std::uint32_t>(map.node_index(nodes[step - 1]));
    const auto to = static_cast<std::uint32_t>(map.node_index(nodes[step]));
    if (!map.nodes[from].is_placed() || !map.nodes[to].is_placed()) {
      ++edges.cut_off;
      continue;
    }
    segments.push_back({from, to, metres_between(map.nodes[from], map.nodes[to])});
    length += segments.back().metres;
  }
  const auto add = [&](std::uint32_t source, std::uint32_t target, double metres, bool is_forward) {
    const WayRules::Direction& direction = is_forward ? rules.forward : rules.backward;
    if (direction.access == Access::no) return;
    const double kmh =
        rules.ferry_seconds > 0 && length > 0 ? 3.6 * length / rules.ferry_seconds : direction.kmh;
    const bool is_destination_only = direction.access == Access::destination ||
                                     map.nodes[source].access == Access::destination ||
                                     map.nodes[target].access == Access::destination;
    const bool has_signal =
        is_forward ? map.nodes[target].has_signal_forward : map.nodes[target].has_signal_backward;
    const double delay = has_signal ? signal_seconds : 0;
    // Centimetres and milliseconds are finer than the map, and keep the weights short decimals.
    edges.rows.push_back({source, target, way, is_forward, is_destination_only,
                          std::round(metres * 100) / 100,
                          std::round(metres * 3600 / kmh + 1000 * delay) / 1000, kmh});
  };
  for (const auto [from, to, metres] : segments) {
    add(from, to, metres, true);
    add(to, from, metres, false);
  }
}

enum class RoadSet : bool { public_roads, all };

// Each node's successors, or its predecessors. No arc touches a barrier.
Buckets neighbours_on(const OsmMap& map, const OsmEdges& edges, RoadSet roads, bool is_forward) {
  const auto end_of = [&](std::size_t row, bool is_source) {
    const OsmEdge& edge = edges.rows[id_at<RowId>(row)];
    return is_source ? edge.source : edge.target;
  };
  Buckets arcs = sort_into_buckets(edges.rows.size(), map.nodes.size(), [&](std::size_t row) -> std::size_t {
    const OsmEdge& edge = edges.rows[id_at<RowId>(row)];
    const bool is_usable = (roads == RoadSet::all || !edge.is_destination_only) &&
                           map.nodes[edge.source].access != Access::no &&
                           map.nodes[edge.target].access != Access::no;
    return is_usable ? end_of(row, is_forward) : map.nodes.size();
  });
  for (std::uint32_t& item : arcs.items) item = end_of(item, !is_forward);
  return arcs;
}

StrongComponents components_on(const OsmMap& map, const OsmEdges& edges, RoadSet roads) {
  const Buckets arcs = neighbours_on(map, edges, roads, true);
  return strong_components(arcs.first, arcs.items);
}

// The nodes of the public network: of each large component of public roads, and of the largest one in each
// component of all roads.
std::vector<std::uint32_t> public_network(const OsmMap& map, const OsmEdges& edges) {
  constexpr std::uint32_t large = 1000;
  const StrongComponents all = components_on(map, edges, RoadSet::all);
  const StrongComponents open = components_on(map, edges, RoadSet::public_roads);
  std::vector<std::pair<std::uint32_t, std::uint32_t>> largest(all.size.size());
  const auto component = [&](std::size_t node) { return std::pair(open.size[open.of[node]], open.of[node]); };
  for (std::size_t node = 0; node < map.nodes.size(); ++node)
    largest[all.of[node]] = std::max(largest[all.of[node]], component(node));
  std::vector<std::uint32_t> nodes;
  for (std::uint32_t node = 0; node < map.nodes.size(); ++node) {
    const std::uint32_t size = component(node).first;
    if (size >= large || (size > 1 && component(node) == largest[all.of[node]])) nodes.push_back(node);
  }
  return nodes;
}

std::vector<bool> reached_from(std::vector<std::uint32_t> stack, const Buckets& arcs) {
  std::vector<bool> is_reached(arcs.first.size() - 1);
  for (const std::uint32_t node : stack) is_reached[node] = true;
  while (!stack.empty()) {
    const std::uint32_t node = stack.back();
    stack.pop_back();
    for (std::size_t arc = arcs.first[node]; arc < arcs.first[node + 1]; ++arc) {
      if (!is_reached[arcs.items[arc]]) stack.push_back(arcs.items[arc]);
      is_reached[arcs.items[arc]] = true;
    }
  }
  return is_reached;
}

}  // namespace

double metres_between(const OsmNode& one, const OsmNode& other) {
  constexpr double radius = 6'372'797.560856;
  constexpr double radians = std::numbers::pi / 180;
  const double across = std::sin((one.lon - other.lon) * radians / 2);
  const double up = std::sin((one.lat - other.lat) * radians / 2);
  const double squared =
      up * up + std::cos(one.lat * radians) * std::cos(other.lat * radians) * across * across;
  return 2 * radius * std::asin(std::min(1.0, std::sqrt(squared)));
}

OsmEdges edges_of(const OsmMap& map, double signal_seconds) {
  OsmEdges edges;
  edges.rows.reserve(2 * map.way_nodes.size());
  for (std::uint32_t way = 0; way < map.ways.size(); ++way) {
    edges.first_row.push_back(id_at<RowId>(edges.rows.size()));
    add_way(map, way, signal_seconds, edges);
  }
  edges.first_row.push_back(id_at<RowId>(edges.rows.size()));
  return edges;
}

std::size_t extend_access_roads(const OsmMap& map, OsmEdges& edges) {
  const auto is_marked = [](const OsmEdge& edge) { return edge.is_destination_only; };
  if (std::none_of(edges.rows.begin(), edges.rows.end(), is_marked)) return 0;
  const std::vector<std::uint32_t> starts = public_network(map, edges);
  std::vector<bool> is_enclosed(map.nodes.size());
  for (const bool is_forward : {true, false}) {
    const std::vector<bool> at_all =
        reached_from(starts, neighbours_on(map, edges, RoadSet::all, is_forward));
    const std::vector<bool> in_public =
        reached_from(starts, neighbours_on(map, edges, RoadSet::public_roads, is_forward));
    for (std::size_t node = 0; node < is_enclosed.size(); ++node) {
      if (at_all[node] && !in_public[node]) is_enclosed[node] = true;
    }
  }
  std::size_t count = 0;
  for (OsmEdge& edge : edges.rows) {
    if (edge.is_destination_only || (!is_enclosed[edge.source] && !is_enclosed[edge.target])) continue;
    edge.is_destination_only = true;
    ++count;
  }
  return count;
}

}  // namespace pathmill
