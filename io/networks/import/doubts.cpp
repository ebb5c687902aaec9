#include "io/networks/import/doubts.hpp"

#include <absl/container/flat_hash_set.h>
#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "io/networks/import/speeds.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "io/tables/ids/likeness.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// OSMnx lists both directions and has the column too, so only a missing way back shows that it matters.
bool lacks_a_way_back(const EdgeTable& edges, const NamedColumn& one_way) {
  const auto key = [](VertexId tail, VertexId head) { return index_of(tail) << 32 | index_of(head); };
  absl::flat_hash_set<std::uint64_t> arcs;
  for (const RowId row : edges.source.ids()) arcs.insert(key(edges.source[row], edges.target[row]));
  for (const RowId row : edges.source.ids()) {
    const bool is_one_way = one_way.is_text()
                                ? is_one_of(lower_case(one_way.text(index_of(row))), "yes true 1")
                                : one_way.numbers[index_of(row)] == 1;
    if (!is_one_way && !arcs.contains(key(edges.target[row], edges.source[row]))) return true;
  }
  return false;
}

// One mistyped cell makes a new vertex and turns every id into text.
void doubt_stray_names(Importer& importer, const TextColumn& ids) {
  std::vector<std::string> names;
  for (std::size_t row = 0; row < ids.size() && names.size() <= 3; ++row) {
    if (!short_integer(ids[row])) names.push_back(in_quotes(ids[row]));
  }
  if (names.empty() || names.size() > 3 || ids.size() < 4 * names.size()) return;
  importer.warn(fmt::format(
      "all ids are whole numbers but {}, so they count as text; correct any that is a slip", listed(names)));
}

}  // namespace

void doubt_edge_columns(Importer& importer, const Table& table, const ColumnFinder& finder) {
  if (table.dialect == Dialect::pathmill) return;
  const EdgeTable& edges = importer.edges();
  const bool is_direction_open =
      edges.directed && !importer.options.directed && !finder.has_given("directed");
  for (const std::size_t column : finder.left_over()) {
    const std::string& name = table.names[column];
    const std::string key = name_key(name);
    const auto warn = [&](std::string_view text) {
      importer.warn(fmt::format("{}: the column {} {}", table.label, in_quotes(name), text));
    };
    const NamedColumn* const cells = key == "oneway" ? edges.columns.find(name) : nullptr;
    if (is_direction_open && cells != nullptr && lacks_a_way_back(edges, *cells)) {
      warn(fmt::format("is not applied, so every row leads one way; give --column directed={}, or --directed",
                       name));
    } else if (is_direction_open &&
               is_one_of(key, "twoway bidirectional bothways undirected dir direction")) {
      warn(
          "is not applied, so every row leads one way; add a column 'directed' of 1 and 0, or give "
          "--directed or --undirected");
    } else if (is_one_of(key, "closed isclosed blocked")) {
      warn(fmt::format(
          "closes no edge; leave such rows out with --where '{} != 1', or close them with --update", name));
    } else if (is_one_of(key, "reversetime reversetraveltime reverselength reversespeed")) {
      warn("gives no way back; add a column 'reverse_cost' beside it");
    }
  }
}

void doubt_ids(Importer& importer) {
  const IdColumn& ids = importer.named.vertex_ids.column();
  if (!ids.is_text()) return;
  if (importer.has_read_text) doubt_stray_names(importer, ids.texts);
}

void doubt_degrees(Importer& importer, const Table& vertices) {
  constexpr double metres_per_degree = 111'195;
  const Network& network = importer.named.network;
  const NamedColumn* const lengths = network.edges ? network.edges->columns.find("length") : nullptr;
  const double metres = metres_in(importer.named.length_unit);
  if (lengths == nullptr || lengths->is_text() || metres == 0 || network.vertices.lon.empty()) return;
  const auto& lon = network.vertices.lon;
  const auto& lat = network.vertices.lat;
  std::size_t measured = 0;
  std::size_t too_short = 0;
  for (const RowId row : network.edges->source.ids()) {
    const VertexId tail = network.edges->source[row];
    const VertexId head = network.edges->target[row];
    const double east =
        std::remainder(lon[tail] - lon[head], 360) * std::cos(lat[tail] * std::numbers::pi / 180);
    const double stretch = lengths->numbers[index_of(row)] * metres /
                           (std::hypot(east, lat[tail] - lat[head]) * metres_per_degree);
    measured += std::isfinite(stretch) ? 1U : 0U;
    too_short += stretch < 0.25 ? 1U : 0U;
  }
  if (2 * too_short <= measured) return;
  importer.warn(
      vertices.label +
      ": its coordinates are read as degrees, which puts the vertices much farther apart than their "
      "edges are long; convert them to WGS 84, or leave them out with --column lon=_ --column lat=_");
}

}  // namespace pathmill
