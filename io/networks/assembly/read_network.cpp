#include "io/networks/assembly/read_network.hpp"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>

#include "io/files/errors.hpp"
#include "io/networks/assembly/network_tables.hpp"
#include "io/networks/contacts/contact_tables.hpp"
#include "io/networks/formats/road_formats.hpp"
#include "io/networks/import/edge_lines.hpp"
#include "io/networks/import/further_columns.hpp"
#include "io/networks/import/read_tables.hpp"
#include "io/networks/import/weight_names.hpp"
#include "io/networks/osm/osm_file.hpp"
#include "io/networks/rules/finish_rules.hpp"
#include "io/networks/traffic/traffic_tables.hpp"
#include "io/tables/cells/units.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/gdal/gdal_formats.hpp"
#include "io/tables/table_path.hpp"
#include "io/tables/words.hpp"
#include "kernels/model/vocabulary.hpp"

namespace pathmill {
namespace {

void read_rows(Importer& importer, NetworkTables& tables) {
  for (auto& [table, kind] : tables.rows) {
    require_names(*table, "--columns",
                  importer.options.stays ? "person,place,start,end" : "source,target,cost,time");
    adopt_dialect(importer, *table);
    if (importer.options.stays) {
      importer.has_read_foreign_table = true;
      read_stays(importer, *table);
      continue;
    }
    importer.has_read_foreign_table |= table->dialect != Dialect::pathmill;
    if (kind != RowKind::contacts) {
      complete_table_of_lines(importer, *table);
      table = with_reverse_arcs(importer, std::move(table));
    }
    const auto& edges = importer.named.network.edges;
    if (edges && table->dialect == Dialect::dimacs_arcs && table == tables.rows[1].first) {
      read_dimacs_times(importer, *table);
      continue;
    }
    if (kind == RowKind::unknown) kind = kind_of_rows(importer, *table);
    if (kind == RowKind::edges) {
      importer.is_stored = table->dialect == Dialect::pathmill && !tables.is_from_osm;
      infer_time_units(*table);
    }
    kind == RowKind::edges ? read_edges(importer, *table) : read_contacts(importer, *table);
    if (kind == RowKind::edges && table->lines) tables.lines = table->lines;
    if (kind == RowKind::edges) check_declared_counts(importer, *table);
  }
  const ImportOptions& options = importer.options;
  const Network& network = importer.named.network;
  if (!network.edges && !options.cost.empty()) throw InputError("--cost is for edges; leave it out");
  if (!network.edges && !options.edge_columns.empty())
    throw InputError(
        fmt::format("--sum {}: it adds up a column of edges, and the network has none; leave it out",
                    options.edge_columns[0]));
}

void read_vertices(Importer& importer, NetworkTables& tables) {
  const Table& main_table = *tables.rows[0].first;
  for (const SideTable& side : tables.vertices) {
    if (main_table.dialect == Dialect::tntp) name_tntp_nodes(*side.table);
    require_names(*side.table, "--vertex-columns", "id,lon,lat");
    importer.has_read_foreign_table |= side.table->dialect != Dialect::pathmill;
  }
  finish_vertices(importer, tables.vertices);
  if (tables.lines) apply_lines(importer, *tables.lines);
  if (tables.stored_lines && importer.named.network.edges) apply_stored_lines(importer, *tables.stored_lines);
  if (main_table.dialect == Dialect::tntp) block_tntp_centroids(importer, main_table);
}

void read_all_profiles(Importer& importer, const NetworkTables& tables) {
  const bool has_edges = importer.named.network.edges.has_value();
  for (const auto* sides : {&tables.time_profiles, &tables.cost_profiles}) {
    for (const SideTable& side : *sides) {
      if (side.is_given && !has_edges)
        side.table->refuse("profiles belong to edges, and the network has none; leave it out");
      require_names(*side.table, "--profile-columns",
                    "id,at,factor (or just id, if a column for each time follows)");
    }
  }
  if (!has_edges && tables.link_times.empty() && tables.closures.empty()) return;
  ProfileSlots times(importer, ProfileKind::time);
  ProfileSlots costs(importer, ProfileKind::cost);
  read_profiles(importer, tables.time_profiles, times);
  read_profiles(importer, tables.cost_profiles, costs);
  for (const auto& [table, sets] : tables.link_times) read_link_times(importer, *table, sets, times, costs);
  for (const std::unique_ptr<Table>& table : tables.closures) read_closures(importer, *table, costs);
}

void read_edge_tables(Importer& importer, const NetworkTables& tables) {
  const ImportOptions& options = importer.options;
  Network& network = importer.named.network;
  if (!tables.period.empty()) {
    const std::string where =
        options.period.empty() ? tables.rows[0].first->label + ": the period" : "--period";
    network.period = Duration{parse_duration_option(tables.period, importer.scale, where)};
  }
  for (const std::unique_ptr<Table>& table : tables.column_tables) add_edge_columns(importer, *table);
  apply_speeds(importer, tables.speeds);
  apply_segment_values(importer, *tables.rows[0].first, tables.segment_values);
  read_all_profiles(importer, tables);
  if (importer.has_no_weights && network.edges) {
    for (const RowId row : network.edges->time.ids()) {
      if (!std::isnan(network.edges->time[row].value)) continue;
      throw InputError(
          fmt::format("{}: edge row {} has no weight, and {} gives it no travel time; add either",
                      importer.edges_label, index_of(row), listed(options.time_profiles)));
    }
  }
  for (const std::unique_ptr<Table>& update : tables.updates) require_names(*update);
  apply_updates(importer, tables.updates);
  if (network.edges && options.keeps_all_edge_columns) let_tests_see_tolls(network);
}

// An option that would have changed the network must not be passed over because the network is made already.
void refuse_late_options(const Importer& importer, const ImportOptions& given, const NetworkTables& tables) {
  const NamedNetwork& named = importer.named;
  if (!named.network.edges) return;
  const auto refuse = [&](std::string_view option, std::string_view value, std::string_view own,
                          std::string_view source) {
    const std::string why = own.empty() ? fmt::format("it applies only while {} is read", source)
                                        : fmt::format("the network was imported with {} {}", option, own);
    throw InputError(fmt::format("{}: {} {} cannot be applied, since {}; import {} with it, or leave it out",
                                 importer.edges_label, option, value, why, source));
  };
  constexpr std::string_view map = "an OpenStreetMap file";
  const std::optional<Vehicle> vehicle = named.network.rules ? named.network.rules->vehicle : std::nullopt;
  if (given.vehicle && given.vehicle != vehicle)
    refuse("--vehicle", name_of(*given.vehicle), vehicle ? name_of(*vehicle) : "", map);
  if (given.max_speed && given.max_speed != named.top_speed && !tables.is_from_osm && given.speeds.empty())
    refuse("--max-speed", fmt::format("{}", *given.max_speed),
           named.top_speed ? fmt::format("{}", *named.top_speed) : "", map);
  for (const std::string& line : split_list(map_options_of(given), '\n')) {
    if (line.empty() || named.map_options.find(line + "\n") != std::string::npos) continue;
    refuse(line.substr(0, line.find(' ')), line.substr(line.find(' ') + 1), "", map);
  }
  if (!given.uses.empty() && given.uses != named.uses)
    refuse("--uses", given.uses, named.uses, "a GMNS network");
  if (!given.length_unit.empty() && !named.length_unit.empty() &&
      unit_factor(given.length_unit, named.length_unit) != 1.0)
    refuse("--length-unit", given.length_unit, named.length_unit, "the table of edges");
}

void warn_of_idle_options(Importer& importer, const ImportOptions& given, const NetworkTables& tables) {
  const auto check = [&](bool is_given, bool is_used, std::string_view option, std::string_view needs) {
    if (is_given && !is_used) importer.warn(fmt::format("{} is not used, since it needs {}", option, needs));
  };
  const bool has_profiles = !tables.cost_profiles.empty() || !tables.time_profiles.empty();
  check(!given.vertex_columns.empty(), !tables.vertices.empty(), "--vertex-columns", "a table of vertices");
  check(!given.profile_columns.empty(), has_profiles, "--profile-columns", "a table of profiles");
  check(!given.profile_values.empty(), importer.has_used_profile_values, "--profile-values",
        "time profiles with a column for each time");
  check(given.shares_by_length, has_profiles || !tables.updates.empty(), "--share-by-length",
        "--update or a table of profiles");
  const bool has_edges = importer.named.network.edges.has_value();
  check(!given.uses.empty(), has_edges, "--uses", "a GMNS network");
  check(given.vehicle.has_value(), has_edges, "--vehicle", "an OpenStreetMap file");
  check(given.ignores_own_turns, tables.turns.turns || !tables.turns.u_turn.empty(), "--no-turns",
        "a network with turns of its own");
  check(!given.speed_unit.empty(), importer.has_used_speeds, "--speed-unit",
        "times that come from a 'length' and a 'speed'");
  check(given.default_speed.has_value(), importer.has_used_default_speed, "--default-speed",
        "times that come from a 'length' and a 'speed'");
  check(!given.length_unit.empty(), !importer.named.length_unit.empty(), "--length-unit",
        "a column 'length'");
}

// An error about one file of an archive says how to leave the others out.
void read_rows_of_archives(Importer& importer, NetworkTables& tables, const std::vector<std::string>& paths) {
  try {
    read_rows(importer, tables);
  } catch (const InputError& error) {
    std::vector<std::string> members =
        tables.rows.size() > 1 && paths.size() == 1 ? archive_members(paths[0]) : std::vector<std::string>();
    if (members.empty()) throw;
    members.resize(std::min<std::size_t>(members.size(), 20));
    for (std::string& member : members) member = in_quotes(member.substr(paths[0].size() + 2));
    throw InputError(fmt::format("{}. The archive holds {}; to read one file, name it as {}:/NAME",
                                 error.what(), listed(members), paths[0]));
  }
}

}  // namespace

NamedNetwork read_network(const std::vector<std::string>& paths, const ImportOptions& options) {
  Importer importer(options);
  NetworkTables tables = open_network_tables(importer, paths);
  read_rows_of_archives(importer, tables, paths);
  if (importer.named.network.contacts)
    note_personal_data(importer.named.access = FileAccess::of_all(input_files(paths, options)));
  read_vertices(importer, tables);
  finish_contacts(importer, tables.rows[0].first->label);
  read_edge_tables(importer, tables);
  repeat_contacts(importer, tables.repeat);
  read_turn_rules(importer, tables.turns);
  finish_road_rules(importer);
  if (!options.keeps_all_edge_columns) drop_columns_of_limits(importer);
  importer.named.foreign_roles = importer.roles.refuse_unused(options.roles_used_elsewhere);
  refuse_late_options(importer, options, tables);
  if (options.max_speed) importer.named.top_speed = options.max_speed;
  warn_of_idle_options(importer, options, tables);
  NamedNetwork& named = importer.named;
  if (options.keeps_all_edge_columns) prepare_for_tests(importer);
  named.time_frame = importer.scale.frame();
  refuse_overflowing_weights(named.network, importer.edges_label);
  compute_hashes(named);
  return std::move(named);
}

std::vector<std::string> input_files(const std::vector<std::string>& paths, const ImportOptions& options) {
  std::vector<std::string> all = paths;
  for (const auto* given : {&options.vertices, &options.cost_profiles, &options.time_profiles,
                            &options.update, &options.speeds, &options.closures, &options.column_tables})
    all.insert(all.end(), given->begin(), given->end());
  all.insert(all.end(), {options.turns, options.class_speeds});
  std::vector<std::string> files;
  for (const std::string& path : all) {
    if (path.empty() || path == "-") continue;
    const std::string file = split_table_path(path).file;
    std::error_code ignored;
    files.push_back(std::filesystem::is_directory(file, ignored) ? link_table_in(file) : file);
    for (const std::filesystem::path& companion : companions_of(file)) {
      if (std::filesystem::exists(companion, ignored)) files.insert(files.end() - 1, companion);
    }
    for (std::string& sibling : gmns_siblings(files.back())) files.push_back(std::move(sibling));
  }
  return files;
}

}  // namespace pathmill
