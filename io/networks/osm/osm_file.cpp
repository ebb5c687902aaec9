#include "io/networks/osm/osm_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>
#include <filesystem>
#include <functional>

#include "io/files/errors.hpp"
#include "io/networks/import/speeds.hpp"
#include "io/networks/osm/osm_tables.hpp"
#include "io/networks/osm/restrictions.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/formats/text/text_stream.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// libosmium's name for the format. Empty if the file is no map.
std::string osm_format(const std::string& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return "";
  const RawInput input(path);
  std::string start(1024, '\0');
  start.resize(input.read(0, start.data(), start.size()));
  if (start.starts_with('\0') && start.find("OSMHeader") < 32) return "pbf";
  std::string format = start.starts_with("\x1f\x8b") ? "osm.gz"
                       : start.starts_with("BZh")    ? "osm.bz2"
                                                     : "osm";
  if (format != "osm") {
    start.clear();
    try {
      TextStream(input, "", "").append_to(start);
    } catch (const InputError&) {
      return "";  // the reader of tables says what is wrong
    }
  }
  const std::size_t first = start.find_first_not_of("\xEF\xBB\xBF \t\r\n");
  return first != std::string::npos && start[first] == '<' && start.find("<osm") < 1024 ? format : "";
}

// As in "3 areas, 1 impassable", from the second count on.
std::string tallied(std::span<const std::size_t> counts, std::span<const std::string_view> names) {
  std::vector<std::string> parts;
  for (std::size_t index = 1; index < counts.size(); ++index) {
    if (counts[index] > 0) parts.push_back(fmt::format("{} {}", with_commas(counts[index]), names[index]));
  }
  return parts.empty() ? "none" : listed(parts, "; ");
}

std::vector<std::string> summary_of(const OsmMap& map, const OsmEdges& edges, std::size_t enclosed) {
  const auto ways_with = [&](bool WayRules::*flag) {
    return static_cast<std::size_t>(
        std::count_if(map.ways.begin(), map.ways.end(), [&](const OsmWay& way) { return way.rules.*flag; }));
  };
  const auto barriers = std::count_if(map.nodes.begin(), map.nodes.end(),
                                      [](const OsmNode& node) { return node.access == Access::no; });
  const auto access_edges =
      std::count_if(edges.rows.begin(), edges.rows.end(), std::mem_fn(&OsmEdge::is_destination_only));
  return {fmt::format("{}, {} with a speed limit; {}; {}", counted(map.ways.size(), "way"),
                      with_commas(ways_with(&WayRules::has_speed_limit)),
                      counted(ways_with(&WayRules::is_ferry), "ferry", "ferries"),
                      counted(static_cast<std::size_t>(barriers), "barrier")),
          fmt::format("{} for access only, {} of them because only such edges lead there",
                      counted(static_cast<std::size_t>(access_edges), "edge"), with_commas(enclosed)),
          "ways left out: " + tallied(map.omission_counts, omission_names),
          fmt::format("also left out: {} that leave the extract", counted(edges.cut_off, "segment"))};
}

SpeedOptions speed_options(Importer& importer) {
  SpeedOptions speeds{{}, importer.options.max_speed.value_or(INFINITY)};
  if (importer.options.class_speeds.empty()) return speeds;
  const std::unique_ptr<Table> table = open_table(importer.options.class_speeds, "speeds", importer.hints());
  require_names(*table);
  ColumnFinder finder(*table, &importer.roles);
  const std::size_t highway = finder.require("highway", "class");
  NumberColumn values = importer.numbers(*table, finder.require("speed", usual::speed), Measure::plain);
  const std::string unit = unit_of_speed(*table, values.column());
  const double kmh = unit.empty() ? 1 : metres_per_second_in(unit) / metres_per_second_in("km/h");
  if (kmh == 0) table->refuse("the unit of its speeds cannot be converted; give km/h, mph or m/s");
  importer.scan(*table, finder, "speeds by class", [&](const Block& block) {
    const auto numbers =
        values.read_within(block, 0, DBL_MAX, "a speed is at least 0, and 0 closes these roads");
    for (std::size_t row = 0; row < block.size; ++row) {
      const std::string name = lower_case(block.columns[highway].spelling(row));
      if (!VehicleProfile::is_class_of_road(name))
        table->refuse(block, row, highway,
                      in_quotes(name) + " is no class of road for vehicles; write one such as primary_link");
      if (speeds.of_class.try_emplace(name, numbers[row] * kmh).first->second != numbers[row] * kmh)
        table->refuse(block, row, "a row above gives this class another speed; keep one of them");
    }
  });
  return speeds;
}

// A plain number counts seconds, as the map's times do.
double delay_seconds(const std::string& text, std::string_view option) {
  const Value value = parse_value(text);
  if (text.empty() || (value.form != Value::Form::unreadable && value.number == 0)) return 0;
  return parse_duration_option(text, TimeScale({"s", ""}), option);
}

}  // namespace

bool is_osm_file(const std::string& path) { return !osm_format(path).empty(); }

#ifdef PATHMILL_WITHOUT_OSMIUM
OsmMap read_osm_map(const std::string& path, const std::string& /*format*/, const VehicleProfile& /*profile*/,
                    const std::vector<std::string>& /*kept_tags*/) {
  throw InputError(path +
                   ": this pathmill was built without libosmium, which reads OpenStreetMap. Install it and "
                   "build again, or import the file elsewhere and use the HDF5 network here.");
}
#endif

std::string map_options_of(const ImportOptions& options) {
  std::string lines;
  const auto add = [&](std::string_view option, const std::string& value) {
    if (!value.empty()) lines += fmt::format("{} {}\n", option, value);
  };
  add("--class-speeds", options.class_speeds);
  add("--signal-delay", options.signal_delay);
  add("--turn-delay", options.turn_delay);
  for (const std::string& tag : options.kept_tags) add("--keep-tags", tag);
  return lines;
}

OsmTables read_osm(const std::string& path, Importer& importer) {
  const ImportOptions& options = importer.options;
  const VehicleProfile profile(options.vehicle.value_or(Vehicle::car), speed_options(importer));
  const double signal_seconds = delay_seconds(options.signal_delay, "--signal-delay");
  const double turn_seconds = delay_seconds(options.turn_delay, "--turn-delay");
  const OsmMap map = read_osm_map(path, osm_format(path), profile, options.kept_tags);
  OsmEdges edges = edges_of(map, signal_seconds);
  if (edges.rows.empty()) {
    throw InputError(fmt::format("{}: it holds no road for {} with its nodes; take another extract", path,
                                 options.vehicle == Vehicle::lorry ? "lorries" : "cars"));
  }
  std::vector<std::string> summary = summary_of(map, edges, extend_access_roads(map, edges));
  OsmTables tables{edge_table(path, map, edges, options.kept_tags), vertex_table(path, map, edges), {}};
  tables.turns.u_turn = "20s";
  tables.turns.u_turns_need_junction = true;
  const OsmBans bans = options.ignores_own_turns ? OsmBans() : bans_of(map, edges);
  add_turn_tables(path, map, edges, bans, turn_seconds, tables.turns);
  if (options.ignores_own_turns) {
    if (turn_seconds > 0)
      throw InputError("--turn-delay and --no-turns contradict each other. Give one of them.");
    summary.push_back(
        fmt::format("--no-turns leaves out {}", counted(map.restrictions.size(), "turn restriction")));
  } else {
    summary.push_back(
        fmt::format("{} applied; left out: {}",
                    counted(bans.counts[index_of(RestrictionFate::applied)], "turn restriction"),
                    tallied(bans.counts, restriction_fate_names)));
  }
  for (const std::string& line : summary) tables.edges->notes.push_back(fmt::format("{}: {}", path, line));
  return tables;
}

}  // namespace pathmill
