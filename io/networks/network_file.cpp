#include "io/networks/network_file.hpp"

#include "io/files/hdf5/attributes.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/networks/write_columns.hpp"
#include "io/networks/write_rules.hpp"
#include "io/networks/write_turns.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "kernels/model/vocabulary.hpp"

namespace pathmill {
namespace {

template <class T>
void write_reals(const h5::Object& group, const std::string& name, const std::vector<T>& values) {
  static_assert(sizeof(T) == sizeof(double));
  group.write_dataset(name, h5::type_of<double>(), values.data(), values.size());
}

template <IdType Id>
void write_references(const h5::Object& group, const std::string& name, const IdColumn& ids,
                      const std::vector<Id>& references) {
  write_ids(group, name, ids, references.size(), [&](std::size_t row) { return index_of(references[row]); });
}

void write_id_column(const h5::Object& group, const IdColumn& ids) {
  write_ids(group, "id", ids, ids.size(), [](std::size_t row) { return row; });
}

template <class Rows>
h5::Object write_rows(const h5::Object& file, const std::string& name, const Rows& rows,
                      const VertexIds& ids) {
  h5::Object group = file.create_group(name);
  h5::set_integer(group, "directed", rows.directed ? 1 : 0);
  write_references(group, "source", ids.column(), rows.source);
  write_references(group, "target", ids.column(), rows.target);
  write_reals(group, "time", rows.time);
  return group;
}

void write_profiles(const h5::Object& file, const h5::Object& edges, const std::string& kind,
                    const ProfileTable& profiles, const IdColumn& given_ids,
                    const std::vector<ProfileId>& of_edge) {
  if (profiles.size() == 0) return;
  const bool keeps_ids = !given_ids.empty() && given_ids.form != IdForm::unsigned_integer;
  const IdColumn ids = keeps_ids ? given_ids : VertexIds::counting(profiles.size()).column();
  if (!of_edge.empty()) write_references(edges, kind + "_profile", ids, of_edge);
  const h5::Object group = file.create_group(kind + "_profiles");
  const auto& points = profiles.points;
  std::size_t profile = 0;
  write_ids(group, "profile", ids, points.size(), [&](std::size_t row) {
    while (profiles.first_point[profile + 1] <= row) ++profile;
    return profile;
  });
  const h5::Handle type = h5::type_of<double>();
  write_computed<double>(group, "at", type, points.size(),
                         [&](std::size_t row) { return points[row].at.value; });
  write_computed<double>(group, kind == "cost" ? "toll" : "factor", type, points.size(),
                         [&](std::size_t row) { return points[row].value; });
}

void write_edges(const h5::Object& file, const NamedNetwork& named, const EdgeTable& edges) {
  const h5::Object group = write_rows(file, "edges", edges, named.vertex_ids);
  write_reals(group, "cost", edges.cost);
  if (named.is_capacity_per_lane) h5::set_integer(file, "capacity_per_lane", 1);
  if (named.has_one_weight) h5::set_integer(file, "one_weight", 1);
  if (!named.edge_ids.empty())
    write_id_column(group, named.edge_ids.blanks.empty() ? named.edge_ids : as_text_ids(named.edge_ids));
  write_profiles(file, group, "cost", named.network.cost_profiles, named.cost_profile_ids,
                 edges.cost_profile);
  write_profiles(file, group, "time", named.network.time_profiles, named.time_profile_ids,
                 edges.time_profile);
  write_further_columns(group, edges.columns);
}

void write_lines(const h5::Object& file, const Polylines& lines) {
  const h5::Object group = file.create_group("lines");
  const std::span<const MapPoint> points = lines.points();
  std::size_t row = 0;
  write_computed<std::int64_t>(group, "row", h5::type_of<std::int64_t>(), points.size(),
                               [&](std::size_t point) {
                                 while (lines.end_of(row) <= point) ++row;
                                 return static_cast<std::int64_t>(row);
                               });
  const h5::Handle type = h5::type_of<double>();
  write_computed<double>(group, "lon", type, points.size(),
                         [&](std::size_t point) { return points[point].lon; });
  write_computed<double>(group, "lat", type, points.size(),
                         [&](std::size_t point) { return points[point].lat; });
}

void write_contacts(const h5::Object& file, const ContactTable& contacts, const VertexIds& ids) {
  const h5::Object group = write_rows(file, "contacts", contacts, ids);
  if (!contacts.end.empty()) {
    write_reals(group, "end", contacts.end);
    h5::set_integer(group, "open_end", contacts.open_end ? 1 : 0);
  }
  write_further_columns(group, contacts.columns);
}

void write_vertices(const h5::Object& file, const NamedNetwork& named) {
  const VertexTable& vertices = named.network.vertices;
  const h5::Object group = file.create_group("vertices");
  write_id_column(group, named.vertex_ids.column());
  if (!vertices.lon.empty()) write_reals(group, "lon", vertices.lon);
  if (!vertices.lat.empty()) write_reals(group, "lat", vertices.lat);
  if (!vertices.max_wait.empty()) write_reals(group, "max_wait", vertices.max_wait);
  if (!vertices.through.empty()) group.write_dataset<std::uint8_t>("through", vertices.through);
  for_each_time_limit(vertices, [&](const char* name, const auto& column) {
    if (!column.empty()) write_reals(group, name, column);
  });
  if (!vertices.immune.empty()) group.write_dataset<std::uint8_t>("immune", vertices.immune);
  write_further_columns(group, vertices.columns);
}

}  // namespace

void write_network(const std::string& path, const NamedNetwork& named) {
  const Network& network = named.network;
  PendingFile pending(path, {.format = network_format, .access = named.access});
  h5::Object file = h5::Object::create_file(pending.temporary(), path);
  h5::stamp_format(file, std::string(network_format));
  const auto set_if_known = [&](const std::string& name, const std::string& text) {
    if (!text.empty()) h5::set_text(file, name, text);
  };
  set_if_known("time_unit", named.time_frame.unit);
  set_if_known("time_zone", named.time_frame.zone);
  set_if_known("length_unit", named.length_unit);
  set_if_known("cost_formula", named.cost_formula);
  set_if_known("time_formula", named.time_formula);
  set_if_known("possible_times", named.possible_times);
  set_if_known("possible_costs", named.possible_costs);
  set_if_known("uses", named.uses);
  set_if_known("map_options", named.map_options);
  if (named.is_cost_a_length) h5::set_integer(file, "cost_is_length", 1);
  if (named.is_from_osm) h5::set_integer(file, "from_openstreetmap", 1);
  if (named.top_speed) h5::set_number(file, "top_speed", *named.top_speed);
  if (named.contact_time_form != TimeForm::number)
    set_if_known("time_form", std::string(name_of(named.contact_time_form)));
  if (named.known_until) h5::set_number(file, "known_until", named.known_until->value);
  if (network.period) h5::set_number(file, "period", network.period->value);
  if (network.contacts && network.contacts->repeats.count > 1)
    h5::set_integer(file, "repeat", network.contacts->repeats.count);
  if (network.edges) write_edges(file, named, *network.edges);
  if (network.contacts) write_contacts(file, *network.contacts, named.vertex_ids);
  if (!named.lines.empty()) write_lines(file, named.lines);
  write_vertices(file, named);
  if (network.turns) write_turn_rules(file, named, *network.turns);
  if (network.rules) write_road_rules(file, named, *network.rules);
  file.close();
  pending.publish();
}

}  // namespace pathmill
