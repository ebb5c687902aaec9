#include "io/networks/osm/sites.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "io/networks/rules/tag_values.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr double most_metres_to_road = 200;
constexpr double band_degrees = 0.002;  // of latitude, a little more than that

// The nodes of roads on which one may stand, in bands of latitude and then from west to east.
class StandingNodes {
 public:
  StandingNodes(const OsmMap& map, const OsmEdges& edges) : is_on_road_(map.nodes.size()) {
    std::vector<bool> is_unfit(map.nodes.size());
    for (const OsmEdge& edge : edges.rows) {
      const OsmWay& way = map.ways[edge.way];
      for (const std::uint32_t node : {edge.source, edge.target}) {
        is_on_road_[node] = true;
        if (way.highway == "motorway" || way.rules.is_tunnel || way.rules.is_ferry) is_unfit[node] = true;
      }
    }
    for (std::size_t node = 0; node < map.nodes.size(); ++node) {
      if (is_on_road_[node] && !is_unfit[node])
        nodes_.emplace_back(band_of(map.nodes[node].lat), map.nodes[node].lon, node);
    }
    std::sort(nodes_.begin(), nodes_.end());
  }

  bool is_on_road(std::size_t node) const { return is_on_road_[node]; }

  // Calls visit(node) for at least those that lie within the outline's box, or near it.
  template <class Visit>
  void for_each_near(const std::vector<OsmNode>& outline, Visit visit) const {
    const auto [west, east] = std::ranges::minmax(outline, {}, &OsmNode::lon);
    const auto [south, north] = std::ranges::minmax(outline, {}, &OsmNode::lat);
    const double margin = band_degrees / std::max(0.05, std::cos(south.lat * std::numbers::pi / 180));
    for (long band = band_of(south.lat) - 1; band <= band_of(north.lat) + 1; ++band) {
      for (auto entry = std::lower_bound(nodes_.begin(), nodes_.end(), Entry(band, west.lon - margin, 0));
           entry != nodes_.end() && *entry < Entry(band, east.lon + margin, 0); ++entry)
        visit(std::get<std::size_t>(*entry));
    }
  }

 private:
  using Entry = std::tuple<long, double, std::size_t>;

  static long band_of(double lat) { return std::lround(lat / band_degrees); }

  std::vector<bool> is_on_road_;
  std::vector<Entry> nodes_;
};

// A ray to the east crosses the outline an odd number of times.
bool lies_within(const OsmNode& point, const std::vector<OsmNode>& outline) {
  bool is_inside = false;
  for (std::size_t corner = 0; corner < outline.size(); ++corner) {
    const OsmNode& a = outline[corner];
    const OsmNode& b = outline[(corner + 1) % outline.size()];
    if ((a.lat > point.lat) != (b.lat > point.lat) &&
        point.lon < a.lon + (point.lat - a.lat) * (b.lon - a.lon) / (b.lat - a.lat))
      is_inside = !is_inside;
  }
  return is_inside;
}

std::vector<std::size_t> nodes_of_site(const OsmMap& map, const StandingNodes& roads, const OsmSite& site) {
  std::vector<OsmNode> outline;
  for (const OsmId id : site.nodes) {
    const auto lone = map.lone_nodes.find(id);
    if (lone == map.lone_nodes.end() && site.nodes.size() == 1 && roads.is_on_road(map.node_index(id)))
      return {map.node_index(id)};
    const OsmNode& node = lone != map.lone_nodes.end() ? lone->second : map.nodes[map.node_index(id)];
    if (node.is_placed()) outline.push_back(node);
  }
  if (outline.empty()) return {};
  std::vector<std::size_t> within;
  std::vector<std::size_t> nearest;
  double least_metres = most_metres_to_road;
  roads.for_each_near(outline, [&](std::size_t node) {
    if (site.is_stop && lies_within(map.nodes[node], outline)) within.push_back(node);
    for (const OsmNode& corner : outline) {
      const double metres = metres_between(corner, map.nodes[node]);
      if (metres >= least_metres) continue;
      least_metres = metres;
      nearest = {node};
    }
  });
  return within.empty() ? nearest : within;
}

}  // namespace

std::optional<OsmSite> site_of(const Tags& tags, const VehicleProfile& profile) {
  const std::string_view amenity = tags("amenity");
  OsmSite site;
  site.is_stop =
      is_one_of(tags("highway"), "services rest_area") || amenity == "truck_stop" ||
      (amenity == "parking" && (is_one_of(tags("hgv"), "yes designated") || tags("access") == "hgv"));
  for (const auto& [key, value] : tags.pairs) {
    if (amenity == "charging_station" && (key.ends_with("output") || key == "maxpower"))
      site.kilowatts = std::fmax(site.kilowatts, power_in_kw(value));
  }
  if (site.kilowatts > 0 && tags("motorcar") == "no" && tags("hgv").empty())
    return std::nullopt;  // it is for bicycles
  return (site.is_stop || site.kilowatts > 0) && profile.may_use_site(tags) ? std::optional(site)
                                                                            : std::nullopt;
}

SiteColumns place_sites(const OsmMap& map, const OsmEdges& edges) {
  SiteColumns columns{std::vector<double>(map.nodes.size()), std::vector<double>(map.nodes.size(), NAN)};
  if (map.sites.empty()) return columns;
  const StandingNodes roads(map, edges);
  for (const OsmSite& site : map.sites) {
    for (const std::size_t node : nodes_of_site(map, roads, site)) {
      if (site.is_stop) columns.stop[node] = 1;
      columns.kilowatts[node] = std::fmax(columns.kilowatts[node], site.kilowatts);
    }
  }
  return columns;
}

}  // namespace pathmill
