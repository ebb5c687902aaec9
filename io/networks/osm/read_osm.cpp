// Two passes over the file: first the roads and restrictions, then only the nodes that the roads use.
#include <fmt/format.h>
#include <omp.h>

#include <filesystem>
#include <optional>
#include <osmium/io/bzip2_compression.hpp>
#include <osmium/io/gzip_compression.hpp>
#include <osmium/io/pbf_input.hpp>
#include <osmium/io/xml_input.hpp>
#include <stdexcept>
#include <utility>

#include "io/files/errors.hpp"
#include "io/networks/osm/osm_map.hpp"
#include "io/networks/osm/sites.hpp"

namespace pathmill {
namespace {

class MapReader {
 public:
  MapReader(const std::string& path, const std::string& format, const VehicleProfile& profile,
            const std::vector<std::string>& kept_tags)
      // libosmium would download a name that looks like a URL, which an absolute path does not.
      : path_(path),
        file_(std::filesystem::absolute(path).string(), format),
        profile_(profile),
        kept_tags_(kept_tags) {}

  OsmMap read() {
    scan(osmium::osm_entity_bits::way | osmium::osm_entity_bits::relation);
    std::sort(map_.omitted_ways.begin(), map_.omitted_ways.end());
    refuse_repeated_ways();
    std::vector<OsmId>& ids = map_.node_ids = map_.way_nodes;
    for (const OsmSite& site : map_.sites) ids.insert(ids.end(), site.nodes.begin(), site.nodes.end());
    std::sort(ids.begin(), ids.end());
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    map_.nodes.resize(ids.size());
    scan(osmium::osm_entity_bits::node);
    return std::move(map_);
  }

 private:
  [[noreturn]] void refuse_history() const {
    throw InputError(
        path_ +
        ": it holds the map's history or a change to it, with deleted objects; take one moment of "
        "it, as with `osmium time-filter`");
  }

  void refuse_repeated_ways() const {
    std::vector<OsmId> ids = map_.omitted_ways;
    for (const OsmWay& way : map_.ways) ids.push_back(way.id);
    std::sort(ids.begin(), ids.end());
    if (const auto twice = std::adjacent_find(ids.begin(), ids.end()); twice != ids.end()) {
      throw InputError(
          fmt::format("{}: it holds way {} more than once; join extracts with `osmium merge`, and keep the "
                      "newest versions "
                      "with `osmium time-filter`",
                      path_, *twice));
    }
  }

  void scan(osmium::osm_entity_bits::type entities) {
    osmium::thread::Pool pool(omp_get_max_threads());
    osmium::io::Reader reader(file_, entities, osmium::io::read_meta::no, pool);
    if (reader.header().has_multiple_object_versions()) refuse_history();
    while (const osmium::memory::Buffer buffer = reader.read()) {
      for (const osmium::OSMObject& object : buffer.select<osmium::OSMObject>()) {
        if (!object.visible()) refuse_history();
      }
      for (const osmium::Node& node : buffer.select<osmium::Node>()) add(node);
      for (const osmium::Way& way : buffer.select<osmium::Way>()) add(way);
      for (const osmium::Relation& relation : buffer.select<osmium::Relation>()) add(relation);
    }
    reader.close();
  }

  // Valid until the next call.
  const Tags& tags_of(const osmium::OSMObject& object) {
    tags_.pairs.clear();
    for (const osmium::Tag& tag : object.tags()) tags_.pairs.emplace_back(tag.key(), tag.value());
    return tags_;
  }

  void add(const osmium::Way& way) {
    const Tags& tag = tags_of(way);
    if (std::optional<OsmSite> site = site_of(tag, profile_); site && !way.nodes().empty()) {
      for (const osmium::NodeRef& node : way.nodes()) site->nodes.push_back(node.ref());
      map_.sites.push_back(std::move(*site));
    }
    if (!VehicleProfile::is_road_or_ferry(tag)) return;
    const WayRules rules = profile_.way_rules(tag);
    if (rules.omission != Omission::none) {
      ++map_.omission_counts[static_cast<std::size_t>(rules.omission)];
      return map_.omitted_ways.push_back(way.id());
    }
    const std::size_t first = map_.way_nodes.size();
    for (const osmium::NodeRef& node : way.nodes()) {
      if (map_.way_nodes.size() == first || map_.way_nodes.back() != node.ref())
        map_.way_nodes.push_back(node.ref());
    }
    map_.ways.push_back({way.id(), rules, std::string(tag("highway")), std::string(tag("name")),
                         std::string(tag("ref")), first, map_.way_nodes.size() - first});
    for (const std::string& key : kept_tags_) map_.ways.back().kept_tags.emplace_back(tag(key));
  }

  void add(const osmium::Relation& relation) {
    const Tags& tag = tags_of(relation);
    if (tag("type") != "restriction" && !tag("type").starts_with("restriction:")) return;
    OsmRestriction& restriction = map_.restrictions.emplace_back();
    restriction.signs = profile_.turn_signs(tag);
    for (const osmium::RelationMember& member : relation.members()) {
      const std::string_view role = member.role();
      if (member.type() == osmium::item_type::node && role == "via")
        restriction.via_nodes.push_back(member.ref());
      if (member.type() != osmium::item_type::way) continue;
      if (role == "from") restriction.from_ways.push_back(member.ref());
      if (role == "via") restriction.via_ways.push_back(member.ref());
      if (role == "to") restriction.to_ways.push_back(member.ref());
    }
  }

  void add(const osmium::Node& node) {
    if (!node.location().valid()) return;
    const std::size_t index = map_.node_index(node.id());
    const bool is_wanted = index < map_.nodes.size() && map_.node_ids[index] == node.id();
    const OsmNode place{node.location().lon(), node.location().lat()};
    if (is_wanted) map_.nodes[index] = place;
    if (node.tags().empty()) return;
    const Tags& tag = tags_of(node);
    if (std::optional<OsmSite> site = site_of(tag, profile_)) {
      site->nodes = {node.id()};
      map_.sites.push_back(std::move(*site));
      if (!is_wanted) map_.lone_nodes[node.id()] = place;
    }
    if (!is_wanted) return;
    Passage rules = profile_.node_rules(tag);
    map_.nodes[index].access = std::exchange(rules.access, Access::yes);
    if (!rules.is_free()) map_.node_rules[index] = std::move(rules);
    if (tag("highway") != "traffic_signals") return;
    const std::string_view direction =
        tag(tag("traffic_signals:direction").empty() ? "direction" : "traffic_signals:direction");
    map_.nodes[index].has_signal_forward = direction != "backward";
    map_.nodes[index].has_signal_backward = direction != "forward";
  }

  const std::string& path_;
  osmium::io::File file_;
  const VehicleProfile& profile_;
  const std::vector<std::string>& kept_tags_;
  Tags tags_;
  OsmMap map_;
};

}  // namespace

OsmMap read_osm_map(const std::string& path, const std::string& format, const VehicleProfile& profile,
                    const std::vector<std::string>& kept_tags) {
  const auto damaged = [&](const std::exception& error) {
    return InputError(fmt::format("{}: the OpenStreetMap file is truncated or damaged ({}); fetch it again",
                                  path, error.what()));
  };
  try {
    return MapReader(path, format, profile, kept_tags).read();
  } catch (const osmium::io_error& error) {
    throw damaged(error);
  } catch (const protozero::exception& error) {
    throw damaged(error);
  } catch (const std::range_error& error) {  // a bad id or coordinate in XML
    throw damaged(error);
  } catch (const std::logic_error& error) {  // a bad time stamp, or a tag of more than 255 characters
    throw damaged(error);
  }
}

}  // namespace pathmill
