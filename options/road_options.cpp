#include "options/road_options.hpp"

#include <fmt/format.h>

#include <array>

namespace pathmill {

std::vector<Option> road_import_options() {
  return {{"cost", "SUM", "the cost, as a weighted sum of columns: 'toll + 0.25*length'"},
          {"time", "SUM", "the time, as a weighted sum of columns"},
          {"cost-profiles", "FILE", "a table of tolls by time", true},
          {"time-profiles", "FILE", "a table of travel-time factors by time", true},
          {"profile-columns", "NAMES", "as --columns, for the tables of profiles"},
          {"profile-values", "WHAT", "what a table with a column for each time holds: factor, time or speed"},
          {"update", "FILE", "changed weights and closures, applied on top of the network", true},
          {"share-by-length", "", "share a time, cost or toll out among the edges that have its id"},
          {"ends-only", "", "join lines only at their ends, even if one ends in the middle of another"},
          {"uses", "LIST", "who travels on a GMNS network, as in walk,bike or all; cars by default", true},
          {"turns", "FILE", "a table of turns that cost, take time or are banned"},
          {"u-turn", "DURATION", "the time of a U-turn that no table lists; inf bans it"},
          {"no-turns", "", "leave out the network's own turn restrictions or movements"},
          {"vehicle", "CLASS", "whose rules of OpenStreetMap apply: car (default) or lorry"},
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
