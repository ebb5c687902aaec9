#include <fmt/format.h>

#include <array>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "io/networks/import/further_columns.hpp"
#include "io/networks/import/person_limits.hpp"
#include "io/networks/import/read_tables.hpp"
#include "io/tables/cells/units.hpp"
#include "io/tables/unread_columns.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

struct VertexColumn {
  std::optional<NumberColumn> reader;
  std::vector<double> values;
};

struct VertexRows {
  std::vector<VertexId> vertices;
  VertexColumn lon;
  VertexColumn lat;
  VertexColumn through;
  VertexColumn max_wait;
  std::optional<PersonLimits> limits;
  Columns further;
  bool may_be_projected = false;
};

VertexRows read_vertex_rows(Importer& importer, const Table& table) {
  ColumnFinder finder(table, &importer.roles);
  const std::size_t id =
      finder.require("id", finder.has("id", usual::vertex_id) ? usual::vertex_id : "index");
  VertexRows rows;
  rows.may_be_projected = !finder.has("lon", "longitude lng long");
  const auto find = [&](VertexColumn& column, std::string_view role, std::string_view others,
                        Measure measure) {
    if (const auto found = finder.take(role, others))
      column.reader = importer.numbers(table, *found, measure);
  };
  find(rows.lon, "lon", rows.may_be_projected ? usual::lon : "longitude lng long", Measure::plain);
  find(rows.lat, "lat", rows.may_be_projected ? usual::lat : "latitude", Measure::plain);
  find(rows.through, "through", "", Measure::flag);
  find(rows.max_wait, "max_wait", "", Measure::duration);
  if (rows.lon.reader.has_value() != rows.lat.reader.has_value()) {
    finder.refuse_missing("only one of 'lon' and 'lat'",
                          "name the other with --column lon=NAME or --column lat=NAME");
  }
  for (VertexColumn* column : {&rows.lon, &rows.lat}) {
    if (column->reader && !rows.may_be_projected) column->reader->expect_degrees();
  }
  if (!finder.has_given("lon") && table.dialect != Dialect::pathmill) {
    const std::string warning =
        finder.unread_coordinates("name them with --column lon=NAME --column lat=NAME");
    if (!warning.empty()) importer.warn(warning);
  }
  if (importer.named.network.contacts) rows.limits.emplace(importer, table, finder);
  // GMNS marks the centroid of a zone, at which trips start and end, by its `node_type`.
  const auto node_type = table.dialect == Dialect::pathmill ? std::nullopt : finder.lookup("node_type");
  if (importer.named.network.edges && !rows.limits) {
    refuse_unread_columns(
        table, finder,
        {{Resemblance::closure, Resemblance::misspelling}, {}, "write 0 in a column 'through'"});
  }
  const std::vector<std::size_t> structural = finder.taken();
  if (node_type) finder.mark_taken(*node_type);
  FurtherColumns further(importer, table, finder,
                         {structural, fmt::format("id through maxwait lon lat {} {}", usual::lon, usual::lat),
                          "susceptibility infectiousness stop"});
  std::vector<std::size_t> centroids;
  importer.scan(table, finder, "vertices", [&](Block& block) {
    further.append(block);
    for (std::size_t row = 0; node_type && row < block.size; ++row) {
      if (is_one_of(name_key(block.columns[*node_type].spelling(row)), "centroid zonecentroid"))
        centroids.push_back(rows.vertices.size() + row);
    }
    if (rows.limits) rows.limits->append(block);
    importer.vertices.add(table, block, id, rows.vertices);
    for (VertexColumn* column : {&rows.lon, &rows.lat, &rows.through, &rows.max_wait}) {
      if (!column->reader) continue;
      const std::span<const double> numbers = column->reader->read(block);
      column->values.insert(column->values.end(), numbers.begin(), numbers.end());
      const auto negative =
          std::find_if(numbers.begin(), numbers.end(), [](double number) { return number < 0; });
      if (column == &rows.lon || column == &rows.lat || negative == numbers.end()) continue;
      table.refuse(block, static_cast<std::size_t>(negative - numbers.begin()), column->reader->column(),
                   "the value is negative; correct it, or leave the cell empty");
    }
  });
  rows.further = further.finish();
  if (!centroids.empty()) rows.through.values.resize(rows.vertices.size(), not_given);
  for (const std::size_t row : centroids) {
    if (std::isnan(rows.through.values[row])) rows.through.values[row] = 0;
  }
  return rows;
}

// Small coordinates of a plane pass for degrees, but then lie much farther apart than their edges are long.
bool lie_too_far_apart(const NamedNetwork& named, const VertexRows& rows) {
  constexpr double metres_per_degree = 111'195;
  const Network& network = named.network;
  const NamedColumn* const lengths = network.edges ? network.edges->columns.find("length") : nullptr;
  const double metres = metres_in(named.length_unit);
  if (lengths == nullptr || lengths->is_text() || metres == 0 || rows.lon.values.empty()) return false;
  IdVector<VertexId, double> lon(network.vertex_count, not_given);
  IdVector<VertexId, double> lat = lon;
  for (std::size_t row = 0; row < rows.vertices.size(); ++row) {
    lon[rows.vertices[row]] = rows.lon.values[row];
    lat[rows.vertices[row]] = rows.lat.values[row];
  }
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
  return 2 * too_short > measured;
}

void check_coordinates(Importer& importer, const Table& table, VertexRows& rows) {
  bool are_degrees = true;
  for (std::size_t row = 0; row < rows.lon.values.size(); ++row) {
    double& lon = rows.lon.values[row];
    double& lat = rows.lat.values[row];
    if (table.dialect == Dialect::dimacs_coordinates) {
      lon /= 1e6;
      lat /= 1e6;
    }
    if (!(std::abs(lon) > 360 || std::abs(lat) > 90)) continue;
    if (!rows.may_be_projected) {
      table.refuse(
          fmt::format("vertex {} lies at lon {}, lat {}, which are no degrees; swap the columns or convert "
                      "them to WGS 84",
                      in_quotes(importer.named.vertex_ids.text(rows.vertices[row])), lon, lat));
    }
    are_degrees = false;
  }
  if (are_degrees && !(rows.may_be_projected && lie_too_far_apart(importer.named, rows))) return;
  importer.warn(fmt::format(
      "{}: its coordinates are not degrees{}, and are left out; convert them to WGS 84 for maps and snapping",
      table.label, are_degrees ? ", to judge by the edges' lengths" : ""));
  rows.lon.values.clear();
  rows.lat.values.clear();
}

// Where both have a column, the later table's cells count, but not its empty ones.
std::size_t add_vertex_columns(Network& network, const VertexRows& rows) {
  std::size_t replaced = 0;
  for (const Columns::Shared& column : rows.further) {
    std::vector<std::size_t> row_of(network.vertex_count, no_row);
    const NamedColumn* const earlier = network.vertices.columns.find(column->name);
    if (earlier == nullptr) {
      for (std::size_t row = 0; row < rows.vertices.size(); ++row) row_of[index_of(rows.vertices[row])] = row;
      network.vertices.columns.set(select_rows(*column, row_of));
      continue;
    }
    const NamedColumn both =
        stacked_column(earlier, network.vertex_count, column.get(), rows.vertices.size());
    std::iota(row_of.begin(), row_of.end(), std::size_t{0});
    for (std::size_t row = network.vertex_count; row < both.size(); ++row) {
      if (both.is_blank(row)) continue;
      const std::size_t old = std::exchange(row_of[index_of(rows.vertices[row - network.vertex_count])], row);
      if (!both.is_blank(old) &&
          (both.is_text() ? both.codes[old] != both.codes[row] : both.numbers[old] != both.numbers[row]))
        ++replaced;
    }
    network.vertices.columns.set(select_rows(both, row_of));
  }
  return replaced;
}

// Returns how many values of earlier tables it replaces by others.
std::size_t store_vertex_rows(Importer& importer, const Table& table, const VertexRows& rows) {
  Network& network = importer.named.network;
  std::vector<bool> is_listed(network.vertex_count);
  for (const VertexId vertex : rows.vertices) {
    if (is_listed[index_of(vertex)]) {
      table.refuse(
          fmt::format("the id {} has two rows; keep one", in_quotes(importer.named.vertex_ids.text(vertex))));
    }
    is_listed[index_of(vertex)] = true;
  }
  std::size_t replaced = 0;
  const auto differs = [](auto one, auto other) {  // by their bytes, so that NaN equals NaN
    using Bytes = std::array<std::byte, sizeof one>;
    return std::bit_cast<Bytes>(one) != std::bit_cast<Bytes>(other);
  };
  const auto store = [&](const VertexColumn& from, auto& to, auto convert) {
    if (from.values.empty()) return;
    to.resize(network.vertex_count, convert(not_given));
    for (std::size_t row = 0; row < from.values.size(); ++row) {
      if (std::isnan(from.values[row])) continue;
      auto& cell = to[rows.vertices[row]];
      if (differs(cell, convert(from.values[row])) && differs(cell, convert(not_given))) ++replaced;
      cell = convert(from.values[row]);
    }
  };
  store(rows.lon, network.vertices.lon, [](double degrees) { return degrees; });
  store(rows.lat, network.vertices.lat, [](double degrees) { return degrees; });
  store(rows.max_wait, network.vertices.max_wait, [](double wait) { return Duration{wait}; });
  store(rows.through, network.vertices.through,
        [](double flag) { return static_cast<std::uint8_t>(flag != 0); });
  if (rows.limits) replaced += rows.limits->store(rows.vertices, network);
  return replaced + add_vertex_columns(network, rows);
}

template <class Visit>
void for_each_end_column(Network& network, Visit visit) {
  const auto both = [&](auto& rows) {
    if (!rows) return;
    visit(rows->source);
    visit(rows->target);
  };
  both(network.edges);
  both(network.contacts);
}

void report_vertex_matches(Importer& importer, const Table& table, const VertexRows& rows) {
  const std::vector<VertexId>& vertices = rows.vertices;
  Network& network = importer.named.network;
  std::vector<bool> is_used(network.vertex_count);
  for_each_end_column(network, [&](const std::vector<VertexId>& ends) {
    for (const VertexId end : ends) is_used[index_of(end)] = true;
  });
  const auto matched = std::count_if(vertices.begin(), vertices.end(),
                                     [&](VertexId vertex) { return is_used[index_of(vertex)]; });
  importer.report_matches(table, static_cast<std::size_t>(matched), vertices.size(),
                          network.edges ? "the end of an edge" : "someone with a contact",
                          importer.uses.restricted.empty() ? 90 : 0);
  std::vector<std::string> strangers;
  for (std::size_t row = 0; rows.limits && row < vertices.size(); ++row) {
    if (rows.limits->is_case(row) && !is_used[index_of(vertices[row])])
      strangers.push_back(importer.named.vertex_ids.text(vertices[row]));
  }
  if (!strangers.empty())
    importer.warn(fmt::format("{}: not in the contact data: {}", table.label, some_ids(strangers)));
}

}  // namespace

void finish_vertices(Importer& importer, const std::vector<SideTable>& tables) {
  std::vector<VertexRows> all_rows;
  all_rows.reserve(tables.size());
  for (const SideTable& side : tables) all_rows.push_back(read_vertex_rows(importer, *side.table));
  Network& network = importer.named.network;
  const IdRule rule = importer.options.text.ids;
  importer.named.vertex_ids = VertexIds(importer.vertices.finish(rule), rule);
  network.vertex_count = importer.named.vertex_ids.size();
  for_each_end_column(network, [&](std::vector<VertexId>& ends) { importer.vertices.renumber(ends); });
  for (VertexRows& rows : all_rows) importer.vertices.renumber(rows.vertices);
  importer.vertices = {};
  for (std::size_t i = 0; i < tables.size(); ++i) {
    const Table& table = *tables[i].table;
    VertexRows& rows = all_rows[i];
    importer.scanned_rows = rows.vertices.size();
    if (tables[i].is_given) report_vertex_matches(importer, table, rows);
    check_coordinates(importer, table, rows);
    if (rows.limits && table.dialect != Dialect::pathmill) rows.limits->check_times(importer, importer.named);
    if (const std::size_t replaced = store_vertex_rows(importer, table, rows)) {
      importer.note(
          fmt::format("{}: {} of its values replace other ones of an earlier table", table.label, replaced));
    }
  }
}

}  // namespace pathmill
