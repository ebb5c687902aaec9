#include "options/road_options.hpp"

#include <fmt/format.h>

#include <array>

namespace pathmill {

std::vector<Option> road_import_options() {
  return {
      {"cost", "SUM", "the cost, as a weighted sum of columns: 'toll + 0.25*length'"},
      {"time", "SUM", "the time, as a weighted sum of columns"},
      {"cost-profiles", "FILE", "a table of tolls by time", true},
      {"time-profiles", "FILE", "a table of travel-time factors by time", true},
      {"profile-columns", "NAMES", "as --columns, for the tables of profiles"},
      {"profile-values", "WHAT", "what a table with a column for each time holds: factor, time or speed"},
      {"update", "FILE", "changed weights and closures, applied on top of the network", true},
      {"speeds", "FILE", "speeds in km/h for pairs of vertices or for ids, perhaps by the time of day", true},
      {"closures", "FILE", "edges that are closed from a start to an end", true},
      {"edge-columns", "FILE", "a table that adds columns to the edges that it names", true},
      {"share-by-length", "", "share a time, cost or toll out among the edges that have its id"},
      {"ends-only", "", "join lines only at their ends, even if one ends in the middle of another"},
      {"uses", "LIST", "who travels on a GMNS network, as in walk,bike or all; cars by default", true},
      {"turns", "FILE", "a table of turns that cost, take time or are banned"},
      {"u-turn", "DURATION", "the time of a U-turn that no table lists; inf bans it"},
      {"no-turns", "", "leave out the network's own turn restrictions or movements"},
      {"vehicle", "CLASS", "whose rules of OpenStreetMap apply, and whose size: car (default) or lorry"},
      {"max-speed", "KM/H", "the vehicle's top speed; 80 for a lorry by default"},
      {"class-speeds", "FILE", "a table of highway and speed, for OpenStreetMap's classes of road"},
      {"signal-delay", "DURATION", "the time lost at each of OpenStreetMap's traffic signals (default 0)"},
      {"turn-delay", "DURATION", "the time lost in turning off at a junction of OpenStreetMap (default 0)"},
      {"keep-tags", "TAGS", "tags of OpenStreetMap's ways to keep as edge columns: surface,lanes", true},
      {"period", "DURATION", "the profiles repeat after this time, and with --repeat the contacts"},
      {"length-unit", "UNIT", "the unit of the column length: m, km, ft or mi"},
      {"speed-unit", "UNIT", "the unit of speeds: km/h, mph or m/s"},
      {"default-speed", "SPEED", "for an edge whose speed is empty; 0 closes it"}};
}

void read_road_options(const Arguments& arguments, ImportOptions& options) {
  options.cost = arguments.text("cost");
  options.time = arguments.text("time");
  options.cost_profiles = arguments.texts("cost-profiles");
  options.time_profiles = arguments.texts("time-profiles");
  options.profile_columns = arguments.text("profile-columns");
  options.update = arguments.texts("update");
  options.speeds = arguments.texts("speeds");
  options.closures = arguments.texts("closures");
  options.column_tables = arguments.texts("edge-columns");
  options.max_speed = arguments.number("max-speed", 1);
  options.class_speeds = arguments.text("class-speeds");
  options.signal_delay = arguments.text("signal-delay");
  options.turn_delay = arguments.text("turn-delay");
  options.kept_tags = arguments.list("keep-tags");
  options.shares_by_length = arguments.has("share-by-length");
  options.joins_only_ends = arguments.has("ends-only");
  options.uses = fmt::format("{}", fmt::join(arguments.texts("uses"), ","));
  options.turns = arguments.text("turns");
  options.u_turn = arguments.text("u-turn");
  options.ignores_own_turns = arguments.has("no-turns");
  if (const auto vehicle = arguments.choice("vehicle", vehicle_names))
    options.vehicle = static_cast<Vehicle>(*vehicle);
  options.period = arguments.text("period");
  options.length_unit = arguments.text("length-unit");
  options.speed_unit = arguments.text("speed-unit");
  options.default_speed = arguments.number("default-speed", 0);
  if (arguments.choice("profile-values", std::to_array<std::string_view>({"factor", "time", "speed"}))) {
    options.profile_values = arguments.text("profile-values");
  }
}

}  // namespace pathmill
