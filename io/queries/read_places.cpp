#include "io/queries/read_places.hpp"

#include <fmt/format.h>

#include <unordered_map>

#include "io/files/errors.hpp"
#include "io/queries/place_column.hpp"
#include "io/queries/spare_columns.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/hasher.hpp"
#include "io/tables/unread_columns.hpp"

namespace pathmill {
namespace {

std::string place_ids() { return fmt::format("{} zone zoneid origin destination", usual::vertex_id); }

void check_unused_place_columns(const Table& table, const ColumnFinder& finder, Places& places) {
  const std::string coordinates = finder.unread_coordinates(
      "name them with --column lon=NAME --column lat=NAME, or leave them out with --ignore if each id is a "
      "vertex");
  if (!coordinates.empty() && !finder.has_given("lon")) throw InputError(coordinates);
  refuse_unread_columns(table, finder, {.remedy = "give limits that hold for all places as options"});
  std::vector<std::size_t> unused = finder.left_over();
  std::erase_if(unused, [&](std::size_t column) { return table.names[column] == "index"; });
  if (!unused.empty()) {
    places.warnings.push_back(
        fmt::format("{}: a matrix does not use these columns: {}", table.label, finder.list(unused)));
  }
}

// One place may be listed twice, but one id must not stand for two.
void refuse_ambiguous_ids(const Table& table, const Places& places) {
  std::unordered_map<std::string, VertexId> seen;
  for (std::size_t row = 0; row < places.ids.size(); ++row) {
    if (seen.try_emplace(places.ids.text(row), places.vertices[row]).first->second == places.vertices[row])
      continue;
    table.refuse(
        fmt::format("the id {} names two places, which a lookup cannot tell apart; keep one, or rename it",
                    in_quotes(places.ids.text(row))));
  }
}

}  // namespace

std::unique_ptr<Table> open_places(const std::string& path, const TextOptions& text,
                                   const std::vector<std::string>& column_roles) {
  const ColumnRoles roles(column_roles);
  std::unique_ptr<Table> table =
      open_table(path, "places origins destinations zones vertices", table_hints(text, &roles));
  if (table->names.size() == 1 && (!table->has_names || !table->is_text)) table->names[0] = "id";
  const bool has_id = ColumnFinder(*table).has("id", place_ids());
  give_spare_roles(*table, roles.pairs, has_id ? "lon lat" : "id lon lat");
  return table;
}

Places read_places(const Table& table, const NamedNetwork& named, PlaceSnapper& snapper,
                   const QueryOptions& options) {
  if (table.names.size() > 1) require_names(table);
  ColumnFinder finder(table);
  const std::size_t id = finder.require("id", place_ids());
  const auto lon = finder.take("lon", "longitude lng long");
  const auto lat = finder.take("lat", "latitude");
  PlaceColumn column(table, named, options, lon ? std::nullopt : std::optional(id), lon, lat);
  IdColumnBuilder ids;
  Places places;
  places.warnings = table.scan(finder.taken(), [&](const Block& block) {
    ids.add_all(table, block, id);
    column.append(block);
    return true;
  });
  LocatedPlaces located = column.finish(snapper, SnapUse::both);
  const std::string far = snapper.take_warning(table.label);
  if (!far.empty()) places.warnings.push_back(far);
  places.ids = lon ? ids.finish() : std::move(located.ids);
  places.warnings.insert(places.warnings.begin(), table.notes.begin(), table.notes.end());
  check_unused_place_columns(table, finder, places);
  std::size_t too_far = 0;
  for (std::size_t row = 0; row < located.vertices.size(); ++row) {
    if (places.ids.is_blank(row))
      table.refuse(fmt::format("place number {} has no id; give it one", row + 1));
    if (located.faults[row] == PlaceFault::too_far) {
      ++too_far;
    } else if (located.vertices[row] == no_id<VertexId>) {
      const std::string near_miss = lon ? "" : named.vertex_ids.near_miss(places.ids.text(row));
      if (!near_miss.empty()) table.refuse(near_miss);
      table.refuse(fmt::format("the place {} {}; correct or remove it{}", in_quotes(places.ids.text(row)),
                               lon ? "has no valid lon and lat" : "is no vertex of the network",
                               far.empty() ? "" : "\n" + far));
    }
  }
  if (too_far > 0) {
    places.warnings.push_back(
        fmt::format("{}: {} places are farther than --max-snap from every usable vertex, and get no routes",
                    table.label, too_far));
  }
  places.vertices = std::move(located.vertices);
  refuse_ambiguous_ids(table, places);
  places.snaps = std::move(located.snaps);
  Hasher hasher;
  hasher.add(places.ids);
  hasher.add(places.vertices);
  hasher.add(places.snaps);
  add_to_hash(hasher, snapper.points());
  places.hash = hasher.hash();
  return places;
}

}  // namespace pathmill
