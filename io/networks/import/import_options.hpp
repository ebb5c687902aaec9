// The options that say how to read a network.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/tables/text_options.hpp"
#include "kernels/model/vehicle.hpp"

namespace pathmill {

enum class RowKind : std::uint8_t { unknown, edges, contacts };

// An empty string means "not given".
struct ImportOptions {
  std::string columns;                            // "time,source,target", for a table without a header
  std::vector<std::string> column_roles;          // each as in "source=caller"
  std::vector<std::string> roles_used_elsewhere;  // by the queries or places, so that the network need not
  RowKind rows = RowKind::unknown;
  std::optional<bool> directed;
  std::string cost;  // a weighted sum of columns
  std::string time;
  std::vector<std::string> where;  // a row is kept if it meets all
  std::string step;
  std::string uses;        // who travels on a GMNS network, as in "walk,bike" or "all"; cars if empty
  bool intervals = false;  // contacts keep their `end` or `duration`
  bool stays = false;      // the rows are people's stays in places
  bool open_end = false;
  std::string as_of;  // when the stays without an end were still going on
  std::string linger;
  std::string min_exposure;
  std::string per;
  std::string repeat;  // how often the contacts happen, each `period` later

  std::vector<std::string> vertices;  // the paths of the other tables, of which all count
  std::vector<std::string> cost_profiles;
  std::vector<std::string> time_profiles;
  std::vector<std::string> update;
  std::vector<std::string> speeds;
  std::vector<std::string> closures;
  std::vector<std::string> column_tables;  // of --edge-columns
  bool shares_by_length = false;           // a value for a road of several edges is that of the whole road
  std::string vertex_columns;              // as `columns`, for those tables
  bool joins_only_ends = false;            // also if a line ends on a bend of another
  std::string profile_columns;
  std::string profile_values;  // "factor", "time" or "speed": what a table with a column for each time holds

  std::string turns;  // the path of a table that adds to the network's own
  std::string u_turn;
  bool ignores_own_turns = false;
  std::optional<Vehicle> vehicle;
  std::optional<double> max_speed;  // km/h
  std::string class_speeds;         // this and the next three are for OpenStreetMap
  std::string signal_delay;
  std::string turn_delay;
  std::vector<std::string> kept_tags;

  std::string period;
  std::string time_unit;
  std::string time_zone;
  std::string length_unit;
  std::string speed_unit;
  std::optional<double> default_speed;  // for an edge whose speed is empty; 0 closes it
  TextOptions text;

  std::vector<std::string> edge_columns;  // further columns to load; one that is missing is refused
  bool keeps_all_edge_columns = false;    // load every further column, of contacts and vertices too

  bool changes_weights() const { return !update.empty() || !speeds.empty(); }
};

// Every file that reading `paths` with these options opens, so that no output overwrites one.
std::vector<std::string> input_files(const std::vector<std::string>& paths, const ImportOptions& options);

}  // namespace pathmill
