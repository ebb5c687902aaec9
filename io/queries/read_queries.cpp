#include "io/queries/read_queries.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/files/errors.hpp"
#include "io/queries/baselines.hpp"
#include "io/queries/kept_columns.hpp"
#include "io/queries/place_column.hpp"
#include "io/queries/query_fields.hpp"
#include "io/queries/spare_columns.hpp"
#include "io/queries/stop_columns.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/unread_columns.hpp"
#include "io/tables/words.hpp"
#include "kernels/roads/geometry/road_snapper.hpp"

namespace pathmill {
namespace {

// What --source or --target gives as LON,LAT. A vertex with that very id comes first.
std::optional<LonLat> coordinates_in(const std::string& text, const NamedNetwork& named) {
  const std::vector<std::string> parts = split_list(text, ',');
  if (parts.size() != 2 || named.network.vertices.lon.empty() ||
      named.vertex_ids.find(text) != no_id<VertexId>)
    return std::nullopt;
  const LonLat place{parse_plain_number(trimmed(parts[0])).value_or(not_given),
                     parse_plain_number(trimmed(parts[1])).value_or(not_given)};
  return is_on_globe(place) ? std::optional(place) : std::nullopt;
}

PlaceColumn find_end(const Table& table, ColumnFinder& finder, const NamedNetwork& named,
                     const QueryOptions& options, bool is_source) {
  const std::string role = is_source ? "source" : "target";
  const auto coordinate = [&](std::string_view axis) {
    const std::string name = fmt::format("{}_{}", role, axis);
    const std::string others =
        fmt::format(fmt::runtime(is_source ? "from{0} origin{0}" : "to{0} destination{0}"), axis);
    return finder.has(name, others) ? finder.take(name, others) : std::nullopt;
  };
  std::optional<std::size_t> id = finder.take(role, is_source ? usual::source : usual::target);
  std::optional<std::size_t> lon = coordinate("lon");
  std::optional<std::size_t> lat = coordinate("lat");
  const bool may_be_open = named.network.contacts || options.kind == Kind::reach || finder.has("kind");
  const bool is_needed = !may_be_open && (is_source ? options.source : options.target).empty();
  // Beside a depot that an option gives, a table of customers needs no word for the end that they are.
  if (is_needed && !id && !lon && !lat && !(is_source ? options.target : options.source).empty()) {
    lon = finder.take("lon", "longitude lng long");
    lat = finder.take("lat", "latitude");
    if (!lon) id = finder.lookup("id");
  }
  // Nor do the places around which `reach` draws its areas.
  if (is_source && !id && !lon && !lat && options.kind == Kind::reach && options.source.empty() &&
      options.target.empty() && !finder.has("target", usual::target) &&
      !finder.has("target_lon", "tolon destinationlon")) {
    lon = finder.take("lon", "longitude lng long");
    lat = finder.take("lat", "latitude");
  }
  PlaceColumn end(table, named, options, id, lon, lat);
  if (const auto place = coordinates_in(is_source ? options.source : options.target, named))
    end.fill_with(*place);
  if (!end.exists() && is_needed) {
    finder.refuse_missing(fmt::format("no column '{}'", role),
                          fmt::format("add it, or {0}_lon and {0}_lat, or name them with --column", role));
  }
  return end;
}

void store_end(LocatedPlaces places, bool is_source, NamedQueries& queries) {
  for (std::size_t row = 0; row < places.faults.size(); ++row) {
    Reason& defect = queries.table.defect[id_at<QueryId>(row)];
    const PlaceFault fault = places.faults[row];
    if (fault == PlaceFault::unknown_id) defect = is_source ? Reason::unknown_source : Reason::unknown_target;
    if (fault == PlaceFault::bad_coordinates) defect = Reason::bad_value;
    if (fault == PlaceFault::too_far) defect = Reason::too_far_to_snap;
  }
  (is_source ? queries.table.source : queries.table.target) =
      IdVector<QueryId, VertexId>(std::move(places.vertices));
  (is_source ? queries.source_snaps : queries.target_snaps) =
      IdVector<QueryId, double>(std::move(places.snaps));
  (is_source ? queries.source_ids : queries.target_ids) = std::move(places.ids);
}

void fill_empty_ends(const std::string& id, bool is_source, const NamedNetwork& named,
                     NamedQueries& queries) {
  if (id.empty() || coordinates_in(id, named)) return;
  const VertexId vertex = named.vertex_ids.find(id);
  if (vertex == no_id<VertexId>) {
    const std::string option = is_source ? "--source" : "--target";
    const std::string near = named.vertex_ids.near_miss(id);
    throw InputError(near.empty() ? fmt::format("{} {} is no vertex of the network. Give the id of one{}.",
                                                option, in_quotes(id),
                                                named.network.vertices.lon.empty() ? "" : ", or LON,LAT")
                                  : fmt::format("in {}, {}", option, near));
  }
  auto& ends = is_source ? queries.table.source : queries.table.target;
  const IdColumn& given = is_source ? queries.source_ids : queries.target_ids;
  const auto& snaps = is_source ? queries.source_snaps : queries.target_snaps;
  ends.resize(queries.table.row_count, no_id<VertexId>);
  for (const QueryId row : ends.ids()) {
    const bool has_failed_to_snap = !snaps.empty() && queries.table.defect[row] != Reason::none;
    if (ends[row] == no_id<VertexId> && (given.empty() || given.is_blank(index_of(row))) &&
        !has_failed_to_snap)
      ends[row] = vertex;
  }
}

// The row is invalid in any case. This says why, if its id is only written in another way.
void explain_near_miss(const NamedNetwork& named, NamedQueries& queries) {
  std::size_t tries_left = 1000;
  for (const QueryId row : queries.table.defect.ids()) {
    const Reason defect = queries.table.defect[row];
    if (defect != Reason::unknown_source && defect != Reason::unknown_target) continue;
    const IdColumn& ids = defect == Reason::unknown_source ? queries.source_ids : queries.target_ids;
    if (const std::string near = named.vertex_ids.near_miss(ids.text(index_of(row))); !near.empty())
      return queries.warnings.push_back(fmt::format("{} is invalid: {}", queries.locate(row), near));
    if (--tries_left == 0) return;
  }
}

}  // namespace

std::unique_ptr<Table> open_queries(const std::string& path, const TextOptions& text,
                                    const std::vector<std::string>& column_roles) {
  const ColumnRoles roles(column_roles);
  std::unique_ptr<Table> table = open_table(path, "queries", table_hints(text, &roles));
  std::string known = "source target id kind kernel sourcelon sourcelat targetlon targetlat";
  for (const Field field : all_fields) known += " " + name_key(name_of(field));
  // The network's vertices have a lon and a lat too, so only a table of stops may claim those roles.
  const auto names_the_tour = [](const ColumnRoles::Pair& pair) { return pair.role == "tour"; };
  if (ColumnFinder(*table).has("tour") || std::ranges::any_of(roles.pairs, names_the_tour))
    known += " tour vertex lon lat";
  give_spare_roles(*table, roles.pairs, known);
  return table;
}

TypedQueries read_queries(const Table& table, const NamedNetwork& named, const QueryOptions& given) {
  require_names(table);
  QueryOptions options = given;
  if (holds_tours(table, options)) options.kind = Kind::tour;
  TypedQueries typed;
  NamedQueries& queries = typed.queries;
  queries.label = table.label;
  queries.places = RowPlaces(table.row_word == "line");
  ColumnFinder finder(table);
  std::optional<StopColumns> stops;
  if (options.kind == Kind::tour) stops.emplace(table, finder, options);
  PlaceColumn sources =
      stops ? PlaceColumn(table, named, options, {}, {}, {}) : find_end(table, finder, named, options, true);
  PlaceColumn targets = stops ? stops->places(named) : find_end(table, finder, named, options, false);
  // Where no column names an end, two that look like coordinates were probably meant to.
  if (finder.taken().empty() ||
      finder.taken() == std::vector{finder.lookup("id").value_or(table.names.size())}) {
    const std::string problem = finder.unread_coordinates(
        "call them source_lon, source_lat, target_lon and target_lat, or leave them out with --ignore");
    if (!problem.empty()) throw InputError(problem);
  }
  const bool draws_sources = finder.has("sources") || !options.defaults[index_of(Field::sources)].empty();
  if (!draws_sources && !sources.exists() && !targets.exists() && options.source.empty() &&
      options.target.empty())
    finder.refuse_missing("no column 'source' or 'target'", "add one or both");
  const auto id = finder.take("id");
  QueryFields fields(table, finder, named, options, typed);

  UnreadColumnRule unread{.accepted = options.kept, .remedy = "correct its name, pass it on with --keep"};
  std::erase(unread.accepted, "all");
  refuse_unread_columns(table, finder, unread);
  KeptColumnReader kept(table, finder, options.kept, options.text);
  IdColumnBuilder ids;
  const std::vector<std::string> warnings = table.scan(finder.taken(), [&](const Block& block) {
    sources.append(block);
    targets.append(block);
    kept.append(block);
    if (stops) stops->append(block);
    for (std::size_t row = 0; row < block.size; ++row) {
      if (id) ids.add(block.columns[*id], row);
      queries.places.add(queries.table.row_count, block.place(row));
      fields.append(block, row);
    }
    return true;
  });
  for (const auto* lines : {&table.notes, &warnings})
    queries.warnings.insert(queries.warnings.begin(), lines->begin(), lines->end());
  queries.ids = ids.finish();
  // Only the rows with a distribution have filled the fields that it implies.
  for (auto& cells : queries.table.fields)
    cells.resize(cells.empty() ? 0 : queries.table.row_count, not_given);
  find_baselines(queries);
  PlaceSnapper snapper(named, options.snap);
  store_end(targets.finish(snapper, stops ? SnapUse::both : SnapUse::arrival), false, queries);
  store_end(sources.finish(snapper, SnapUse::departure), true, queries);
  fill_empty_ends(options.source, true, named, queries);
  fill_empty_ends(options.target, false, named, queries);
  explain_near_miss(named, queries);
  if (stops) stops->finish(typed);
  queries.kept = kept.finish();
  queries.table.points = snapper.points();
  const bool has_coordinates = !queries.source_snaps.empty() || !queries.target_snaps.empty();
  queries.snaps_to_edges = has_coordinates && options.snap.mode == SnapMode::edge;
  if (std::string warning = snapper.take_warning(table.label); !warning.empty())
    queries.warnings.push_back(std::move(warning));
  if (!has_coordinates && options.snap.mode != SnapMode::vertex)
    queries.warnings.push_back(table.label + ": --snap has no effect, since no row gives coordinates");
  if (queries.source_ids.form != queries.target_ids.form) {
    queries.source_ids = as_text_ids(queries.source_ids);
    queries.target_ids = as_text_ids(queries.target_ids);
  }
  std::vector<std::size_t> ignored = finder.left_over();
  std::erase_if(ignored, [&](std::size_t column) { return table.names[column] == "index"; });
  if (!ignored.empty()) {
    queries.warnings.push_back(fmt::format("{}: no query uses these columns, so they are ignored: {}",
                                           table.label, finder.list(ignored)));
  }
  return typed;
}

}  // namespace pathmill
