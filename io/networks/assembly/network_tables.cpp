#include "io/networks/assembly/network_tables.hpp"

#include <fmt/format.h>

#include "io/files/errors.hpp"
#include "io/files/hdf5/attributes.hpp"
#include "io/networks/formats/road_formats.hpp"
#include "io/networks/import/weight_names.hpp"
#include "io/networks/network_file.hpp"
#include "io/networks/osm/osm_file.hpp"
#include "io/networks/osm/vehicle_profile.hpp"
#include "io/networks/traffic/traffic_tables.hpp"
#include "io/tables/formats/hdf5/hdf5_table.hpp"
#include "io/tables/formats/joined_columns.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/table_path.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

std::string attribute_text(const h5::Object& file, const std::string& name) {
  if (const auto number = h5::number_attribute(file, name)) return fmt::format("{}", *number);
  const auto text = h5::text_attribute(file, name);
  if (!text && h5::has_attribute(file, name)) {
    throw InputError(
        fmt::format("{}: the attribute '{}' is not one number or text; make it one", file.file_name(), name));
  }
  return text.value_or("");
}

void read_root_attributes(Importer& importer, const h5::Object& file, NetworkTables& tables) {
  if (h5::text_attribute(file, "format") == network_format) h5::refuse_newer_format(file);
  const std::string unit = attribute_text(file, "time_unit");
  const std::string zone = attribute_text(file, "time_zone");
  try {
    const double given_seconds = importer.scale.unit_seconds();
    if (!unit.empty()) importer.scale.set_unit(unit);
    if (given_seconds > 0 && given_seconds != importer.scale.unit_seconds()) {
      throw InputError(
          fmt::format("its time_unit is {}, and another is given; leave out --time-unit", in_quotes(unit)));
    }
    importer.scale.suggest_zone(zone);
  } catch (const InputError& error) {
    throw InputError(file.file_name() + ": " + error.what());
  }
  if (const std::string period = attribute_text(file, "period"); !period.empty()) tables.period = period;
  if (const std::string repeat = attribute_text(file, "repeat"); !repeat.empty()) tables.repeat = repeat;
  if (const std::string u_turn = attribute_text(file, "u_turn"); !u_turn.empty())
    tables.turns.u_turn = u_turn;
  tables.turns.u_turns_need_junction |= attribute_text(file, "u_turns_need_junction") == "1";
  importer.named.is_capacity_per_lane |= attribute_text(file, "capacity_per_lane") == "1";
  importer.named.has_one_weight |= attribute_text(file, "one_weight") == "1" &&
                                   importer.options.cost.empty() && importer.options.time.empty();
  NamedNetwork& named = importer.named;
  const auto says_there_is_none = [](const ColumnRoles::Pair& pair) {
    return is_one_of(pair.role, "cost time") && pair.name == "_";
  };
  if (named.has_one_weight && std::ranges::none_of(importer.roles.pairs, says_there_is_none)) {
    named.possible_times = attribute_text(file, "possible_times");
    named.possible_costs = attribute_text(file, "possible_costs");
  }
  named.cost_formula = attribute_text(file, "cost_formula");
  named.time_formula = attribute_text(file, "time_formula");
  named.uses = attribute_text(file, "uses");
  named.map_options = attribute_text(file, "map_options");
  named.is_cost_a_length = attribute_text(file, "cost_is_length") == "1";
  named.is_from_osm = attribute_text(file, "from_openstreetmap") == "1";
  named.top_speed = h5::number_attribute(file, "top_speed");
  importer.rules.vehicle = from_name<Vehicle>(attribute_text(file, "vehicle"));
  if (importer.named.length_unit.empty()) importer.named.length_unit = attribute_text(file, "length_unit");
  if (const auto until = h5::number_attribute(file, "known_until"))
    importer.named.known_until = Instant{*until};
  importer.named.contact_time_form =
      from_name<TimeForm>(attribute_text(file, "time_form")).value_or(TimeForm::number);
}

void open_hdf5_network(Importer& importer, const TablePath& path, NetworkTables& tables) {
  const h5::Object file = h5::Object::open_file(path.file);
  read_root_attributes(importer, file, tables);
  const bool is_own = h5::text_attribute(file, "format") == network_format;
  const auto open = [&](const std::string& inner, const std::string& columns) {
    std::unique_ptr<Table> table = open_hdf5_table(file, inner, importer.hints(columns));
    if (is_own) table->dialect = Dialect::pathmill;
    return with_joined_columns(std::move(table), importer.roles.pairs);
  };
  const auto edges = find_hdf5_table(file, "edges");
  const auto contacts = find_hdf5_table(file, "contacts");
  const RowKind wanted = importer.options.rows;
  const auto add_rows = [&](const std::string& inner, RowKind kind) {
    tables.rows.emplace_back(open(inner, importer.options.columns), kind);
    const auto says_open_end = [](const h5::Object& owner) {
      const std::string value = lower_case(attribute_text(owner, "open_end"));
      return !value.empty() && !is_one_of(value, "0 false no");
    };
    importer.options.open_end |= says_open_end(file) || says_open_end(file.open(inner));
  };
  if (!path.inner.empty() || (!edges && !contacts)) {
    const std::string inner = path.inner.empty() ? only_hdf5_table(file, "/edges or /contacts") : path.inner;
    const RowKind by_name = inner.ends_with("/edges")      ? RowKind::edges
                            : inner.ends_with("/contacts") ? RowKind::contacts
                                                           : wanted;
    add_rows(inner, wanted == RowKind::unknown ? by_name : wanted);
  } else {
    if (edges && !(contacts && wanted == RowKind::contacts))
      add_rows(*edges, wanted == RowKind::contacts ? wanted : RowKind::edges);
    if (contacts && !(edges && wanted == RowKind::edges))
      add_rows(*contacts, wanted == RowKind::edges ? wanted : RowKind::contacts);
  }
  // The other tables lie beside the main one.
  const std::string folder = path.inner.substr(0, std::min(path.inner.size(), path.inner.rfind('/')));
  const auto find_beside = [&](std::string_view names) {
    return folder.empty() ? find_hdf5_table(file, names)
                          : find_hdf5_table(file.open(folder.substr(1)), names);
  };
  if (const auto inner = find_beside("lines"); inner && is_own)
    tables.stored_lines = open(folder + *inner, "");
  if (const auto inner = find_beside("turns")) tables.turns.turns = open(folder + *inner, "");
  if (const auto inner = find_beside("banned_sequences")) tables.turns.sequences = open(folder + *inner, "");
  if (const auto inner = find_beside("closures")) tables.turns.closures = open(folder + *inner, "");
  const auto add_side = [&](std::vector<SideTable>& sides, std::string_view names,
                            const std::string& given_names) {
    const auto inner = find_beside(names);
    if (!inner) return;
    const auto given =
        std::find_if(sides.begin(), sides.end(), [](const SideTable& side) { return side.is_given; });
    sides.insert(given, {open(folder + *inner, given_names), false});
  };
  // Names are given for the tables that options name, if there are any.
  const ImportOptions& options = importer.options;
  const bool gives_profiles = !options.cost_profiles.empty() || !options.time_profiles.empty();
  add_side(tables.vertices, "vertices nodes", options.vertices.empty() ? options.vertex_columns : "");
  add_side(tables.cost_profiles, "cost_profiles", gives_profiles ? "" : options.profile_columns);
  add_side(tables.time_profiles, "time_profiles", gives_profiles ? "" : options.profile_columns);
}

bool lists_vertices(Importer& importer, const Table& table, const NetworkTables& tables) {
  if (importer.options.stays) return false;
  const ColumnFinder finder(table, &importer.roles);
  const bool follows_tntp =
      !tables.rows.empty() && tables.rows[0].first->dialect == Dialect::tntp && !table.has_names;
  return follows_tntp || (finder.has("id", usual::vertex_id) && !finder.has("source", usual::source));
}

void open_operand(Importer& importer, const std::string& path, bool is_alone, NetworkTables& tables) {
  if (importer.options.text.in_memory.contains(path)) {
    tables.rows.emplace_back(open_table(path, "", importer.hints(importer.options.columns)),
                             RowKind::unknown);
    return;
  }
  const TablePath where = split_table_path(path);
  if (h5::is_hdf5(where.file)) return open_hdf5_network(importer, where, tables);
  if (is_osm_file(path)) {
    OsmTables osm = read_osm(path, importer);
    tables.turns = std::move(osm.turns);
    tables.is_from_osm = true;
    importer.rules.vehicle = importer.options.vehicle.value_or(Vehicle::car);
    importer.named.is_from_osm = true;
    importer.named.map_options = map_options_of(importer.options);
    if (importer.rules.vehicle == Vehicle::lorry) importer.named.top_speed = lorry_kmh;
    if (!importer.options.columns.empty()) importer.warn(path + ": --columns is not used for OpenStreetMap");
    osm.edges->dialect = osm.vertices->dialect = Dialect::pathmill;
    tables.rows.emplace_back(std::move(osm.edges), RowKind::edges);
    tables.vertices.insert(tables.vertices.begin(), {std::move(osm.vertices), false});
    return;
  }
  std::vector<std::string> skipped;
  auto opened = open_text_tables(path, importer.hints(importer.options.columns), skipped);
  if (!skipped.empty())
    importer.warn("these files are empty or no tables, and are left out: " + listed(skipped));
  for (std::unique_ptr<Table>& table : opened) {
    if ((!is_alone || opened.size() > 1) && lists_vertices(importer, *table, tables)) {
      tables.vertices.push_back({std::move(table), true});
    } else {
      tables.rows.emplace_back(std::move(table), RowKind::unknown);
    }
  }
}

void open_given_tables(Importer& importer, NetworkTables& tables) {
  const ImportOptions& options = importer.options;
  for (const std::string& path : options.vertices)
    tables.vertices.push_back(
        {open_table(path, "vertices nodes", importer.hints(options.vertex_columns)), true});
  for (const std::string& path : options.cost_profiles)
    tables.cost_profiles.push_back(
        {open_table(path, "cost_profiles", importer.hints(options.profile_columns)), true});
  for (const std::string& path : options.time_profiles) {
    std::unique_ptr<Table> table = open_table(path, "time_profiles", importer.hints(options.profile_columns));
    if (is_link_time_table(*table)) {
      tables.link_times.push_back(with_time_sets(importer, std::move(table), path));
    } else {
      tables.time_profiles.push_back({std::move(table), true});
    }
  }
  for (const std::string& path : options.speeds) {
    std::unique_ptr<Table> table = open_speeds(importer, path);
    if (has_times_of_day(importer, *table)) {
      tables.time_profiles.push_back({std::move(table), true, true});
    } else {
      tables.speeds.push_back(std::move(table));
    }
  }
  for (const std::string& path : options.closures)
    tables.closures.push_back(open_table(path, "closures", importer.hints()));
  for (const std::string& path : options.column_tables) {
    const Table& table = *tables.column_tables.emplace_back(open_table(path, "edges", importer.hints()));
    for (const std::string& name : table.names) importer.updated_columns += " " + name_key(name);
  }
  for (const std::string& path : options.update) {
    Table& table = *tables.updates.emplace_back(open_table(path, "update edges", importer.hints()));
    infer_time_units(table);
    for (const std::string& name : table.names) importer.updated_columns += " " + name_key(name);
  }
}

}  // namespace

NetworkTables open_network_tables(Importer& importer, const std::vector<std::string>& paths) {
  NetworkTables tables;
  std::string links_path;
  for (const std::string& operand : paths) {
    const std::string path =
        importer.options.text.in_memory.contains(operand) ? operand : link_table_in(operand);
    if (tables.rows.empty()) links_path = path;
    open_operand(importer, path, paths.size() == 1, tables);
  }
  if (tables.rows.empty())
    throw InputError(listed(paths) + ": none of these is a table of edges or contacts; add one");
  std::unique_ptr<Table>& first = tables.rows[0].first;
  if (is_gmns_link_table(*first)) adopt_gmns_folder(importer, links_path, *first, paths);
  open_given_tables(importer, tables);
  if (first->dialect == Dialect::gmns) {
    importer.named.uses = importer.options.uses.empty() ? "auto" : importer.options.uses;
    tables.segment_values = settle_links(importer, links_path, first, tables.link_times);
    if (const std::string movements = file_beside(links_path, "movement.csv"); !movements.empty())
      tables.turns.turns = open_table(movements, "movement", companion_hints(importer.options.text));
  }
  if (const std::string times = tables.turns.turns && first->dialect == Dialect::gmns
                                    ? file_beside(links_path, "movement_tod.csv")
                                    : "";
      !times.empty()) {
    LinkTimeTable opened = with_time_sets(
        importer, open_table(times, "movement_tod", companion_hints(importer.options.text)), times);
    tables.turns.movement_times = std::move(opened.table);
    tables.turns.time_sets = std::move(opened.sets);
  }
  if (!importer.options.period.empty()) tables.period = importer.options.period;
  if (!importer.options.repeat.empty()) tables.repeat = importer.options.repeat;
  return tables;
}

}  // namespace pathmill
