// A network together with the ids, units and notes that tie it to the user's files.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/files/permissions.hpp"
#include "io/tables/cells/time_frame.hpp"
#include "io/tables/id_column.hpp"
#include "io/tables/ids/vertex_ids.hpp"
#include "kernels/model/network.hpp"
#include "kernels/roads/geometry/polylines.hpp"

namespace pathmill {

struct QueryTable;

struct NamedNetwork {
  Network network;
  VertexIds vertex_ids;
  IdColumn edge_ids;          // empty if the edges have no `id`
  Polylines lines;            // of the edges that bend, from the source to the target
  IdColumn cost_profile_ids;  // one for each profile; if empty, profiles count from 0
  IdColumn time_profile_ids;
  bool has_one_weight = false;  // it stands for both, also in an update
  // While one weight stands for both: the columns that may hold the other, listed for a message.
  std::string possible_times;
  std::string possible_costs;
  std::string cost_formula;  // see weight_origins.hpp
  std::string time_formula;
  bool is_cost_a_length = false;  // and nobody has said so with --cost
  bool is_from_osm = false;
  std::string map_options;            // those for OpenStreetMap that it was imported with, as they were typed
  std::optional<double> top_speed;    // km/h
  std::string uses;                   // for which a GMNS network was imported
  std::string length_unit;            // of the edge column `length`; empty if unknown
  bool is_capacity_per_lane = false;  // as GMNS has it
  TimeFrame time_frame;
  TimeForm contact_time_form = TimeForm::number;
  // Set if stays without an end were cut off at the table's last time. Nobody knows who met after it.
  std::optional<Instant> known_until;

  std::uint64_t hash = 0;        // of all that an answer depends on, whatever file it came from
  std::uint64_t shape_hash = 0;  // of the vertex count, `through`, `directed` and the edges' ends

  FileAccess access = {};  // for contacts, what the files that they came from grant

  std::vector<std::string> foreign_roles;  // the pairs of --column, as typed, that only other tables use
  std::vector<std::string> notes;          // what the reader understood
  std::vector<std::string> warnings;       // what the user should see even in a quiet run
};

// Calls visit(name, column) for the people's windows, isolation and min_wait.
template <class Visit>
void for_each_time_limit(const VertexTable& people, Visit visit) {
  visit("infected_from", people.infected_from);
  visit("infected_by", people.infected_by);
  visit("infectious_from", people.infectious_from);
  visit("infectious_until", people.infectious_until);
  visit("isolated_from", people.isolated_from);
  visit("min_wait", people.min_wait);
}

// Sets `hash` and `shape_hash`.
void compute_hashes(NamedNetwork& named);
// Throws InputError if a route's total could overflow, since a search would take that for no route.
void refuse_overflowing_weights(const Network& network, const std::string& label);

// Throws InputError if a row asks about a time or a cost for which the other weight only stands in, although
// some column may hold it. The rows must be classified.
void refuse_missing_weights(const NamedNetwork& named, const QueryTable& queries);

// Gives the vertices of a generated network the ids 0, 1, 2 and so on.
NamedNetwork with_counting_ids(Network network);

// Lines that show a wrong reading at once: counts, ranges, loops, parallel edges, the largest connected part.
std::vector<std::string> describe_network(const NamedNetwork& named);

}  // namespace pathmill
