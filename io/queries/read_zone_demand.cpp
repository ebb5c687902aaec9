#include "io/queries/read_zone_demand.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "io/files/errors.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

Zones zones_of_all_vertices(const NamedNetwork& named) {
  Zones zones{named.vertex_ids.column(), {}};
  for (const VertexId vertex : IdRange<VertexId>(named.network.vertex_count))
    zones.vertices.push_back(vertex);
  return zones;
}

// A zone may hold many vertices, and its trips then start at the one that is a centroid. If there is no such
// vertex, the zone gets no_id.
Zones zones_of_column(const NamedColumn& column, const VertexTable& table) {
  const bool is_whole =
      !column.is_text() && std::all_of(column.numbers.begin(), column.numbers.end(), [](double id) {
        return std::isnan(id) || (id == std::floor(id) && std::abs(id) < 0x1p53);
      });
  std::map<std::pair<double, std::string>, std::vector<VertexId>> members;
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (column.is_blank(row)) continue;
    members[column.is_text() ? std::pair(0.0, std::string(column.text(row)))
                             : std::pair(column.numbers[row], std::string())]
        .push_back(id_at<VertexId>(row));
  }
  Zones zones;
  zones.ids.form = is_whole ? IdForm::integer : IdForm::text;
  for (auto& [id, vertices] : members) {
    is_whole ? zones.ids.integers.push_back(static_cast<std::int64_t>(id.first))
             : zones.ids.texts.push_back(column.is_text() ? id.second : fmt::format("{}", id.first));
    if (vertices.size() > 1)
      std::erase_if(vertices, [&](VertexId vertex) { return table.is_passable(vertex); });
    zones.vertices.push_back(vertices.size() == 1 ? vertices.front() : no_id<VertexId>);
  }
  return zones;
}

// Keeps the zones that the demand names.
ZoneDemand between_named_zones(const Zones& all, std::vector<Demand> by_class) {
  ZoneDemand kept;
  kept.zones.ids.form = all.ids.form;
  std::vector<std::size_t> old_places;
  std::vector<std::uint32_t> new_place(all.vertices.size());
  for (std::size_t place = 0; place < all.vertices.size(); ++place) {
    if (std::none_of(by_class.begin(), by_class.end(),
                     [&](const Demand& demand) { return demand.is_named[place]; }))
      continue;
    if (all.vertices[place] == no_id<VertexId>) {
      throw InputError(
          fmt::format("the zone {} has several vertices, and not just one of them is a centroid; give one "
                      "`through` = 0, or "
                      "give --zones id if the demand names vertices",
                      in_quotes(all.ids.text(place))));
    }
    new_place[place] = static_cast<std::uint32_t>(old_places.size());
    old_places.push_back(place);
    all.ids.is_text() ? kept.zones.ids.texts.push_back(all.ids.texts[place])
                      : kept.zones.ids.integers.push_back(all.ids.integers[place]);
    kept.zones.vertices.push_back(all.vertices[place]);
  }
  for (Demand& demand : by_class) {
    Demand& own = kept.by_class.emplace_back();
    own.warnings = std::move(demand.warnings);
    own.has_zone_headers = demand.has_zone_headers;
    for (const std::size_t place : old_places) {
      for (Demand::Trips& trips : own.by_origin.emplace_back(std::move(demand.by_origin[place])))
        trips.column = new_place[trips.column];
    }
  }
  return kept;
}

ZoneDemand read_between(const Zones& zones, const std::vector<std::string>& paths,
                        const ZoneOptions& options) {
  ColumnRoles roles(options.column_roles);
  for (ColumnRoles::Pair& pair : roles.pairs) {
    if (is_one_of(pair.role, "trips demand volume")) pair.role = "weight";
    if (!is_one_of(pair.role, "source target")) continue;
    pair.role = pair.role == "source" ? "origin" : "destination";
    pair.is_used = true;  // the network may be the one that has it
  }
  std::vector<Demand> by_class;
  by_class.reserve(paths.size());
  for (const std::string& path : paths)
    by_class.push_back(read_demand(path, zones.ids, zones.ids, options.text, {&roles, true}));
  roles.refuse_unused();
  return between_named_zones(zones, std::move(by_class));
}

bool name_the_same_vertices(const Zones& one, const Zones& other) {
  std::map<std::string, VertexId> vertex_of;
  for (std::size_t place = 0; place < one.vertices.size(); ++place)
    vertex_of[one.ids.text(place)] = one.vertices[place];
  for (std::size_t place = 0; place < other.vertices.size(); ++place) {
    const auto found = vertex_of.find(other.ids.text(place));
    if (found != vertex_of.end() && found->second != other.vertices[place]) return false;
  }
  return true;
}

}  // namespace

bool is_role_in_demand(const std::string& pair) {
  return is_one_of(name_key(pair.substr(0, pair.find('='))), "origin destination weight trips demand volume");
}

ZoneDemand read_zone_demand(const std::vector<std::string>& paths, const NamedNetwork& named,
                            const ZoneOptions& options) {
  const VertexTable& vertices = named.network.vertices;
  const NamedColumn* const column =
      vertices.columns.find(options.column.empty() ? "zone_id" : options.column);
  if (options.column == "id" || (options.column.empty() && column == nullptr))
    return read_between(zones_of_all_vertices(named), paths, options);
  if (column == nullptr)
    throw InputError(fmt::format("--zones names {}, which is no column of the vertices. Name one, or id.",
                                 in_quotes(options.column)));
  const Zones zones = zones_of_column(*column, vertices);
  if (!options.column.empty()) return read_between(zones, paths, options);

  // The ids may be those of zones or of vertices, and the reading that fits counts.
  std::optional<ZoneDemand> of_zones;
  std::exception_ptr failure;
  try {
    of_zones = read_between(zones, paths, options);
  } catch (const InputError&) {
    failure = std::current_exception();
  }
  const auto says_zones = [](const ZoneDemand& demand) {
    return std::any_of(demand.by_class.begin(), demand.by_class.end(),
                       [](const Demand& one) { return one.has_zone_headers; });
  };
  if (of_zones && says_zones(*of_zones)) return std::move(*of_zones);
  std::optional<ZoneDemand> of_vertices;
  try {
    of_vertices = read_between(zones_of_all_vertices(named), paths, options);
  } catch (const InputError&) {
    if (of_zones) return std::move(*of_zones);
  }
  if (!of_zones && (!of_vertices || (says_zones(*of_vertices) && !zones.vertices.empty())))
    std::rethrow_exception(failure);
  if (!of_zones || name_the_same_vertices(of_zones->zones, of_vertices.value().zones))
    return std::move(of_vertices.value());
  throw InputError(
      fmt::format("{}: its ids fit both the vertices and their zone_id, in other ways. Give --zones zone_id, "
                  "or --zones id.",
                  paths.front()));
}

}  // namespace pathmill
