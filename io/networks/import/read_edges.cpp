#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "io/networks/import/edge_directions.hpp"
#include "io/networks/import/edge_weights.hpp"
#include "io/networks/import/further_columns.hpp"
#include "io/networks/import/read_tables.hpp"
#include "io/networks/import/row_filter.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "io/tables/limits.hpp"
#include "io/tables/unread_columns.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// Adds the opposite direction of `rows` after the table's own rows, whose numbers so stay as they are.
void append_reversed(Importer& importer, EdgeTable& edges, const std::vector<RowId>& rows) {
  NamedNetwork& named = importer.named;
  for (WeightOrigin* const origin : {&importer.cost_origin, &importer.time_origin}) {
    for (OriginTerm& term : origin->terms) {
      for (std::size_t i = 0; i < rows.size() && !term.values.empty(); ++i)
        term.values.push_back(term.values[index_of(rows[i])]);
    }
  }
  const auto repeat = [&](auto& from, auto& to) {
    for (const RowId row : rows) {
      if (!from.empty()) to.push_back(from[row]);
    }
  };
  if (!edges.columns.empty()) {
    std::vector<std::size_t> origins(edges.size());
    std::iota(origins.begin(), origins.end(), std::size_t{0});
    for (const RowId row : rows) origins.push_back(index_of(row));
    edges.columns = edges.columns.select_rows(origins);
  }
  std::vector<std::uint32_t>& file_rows = importer.file_rows;
  for (std::size_t row = file_rows.size(); row < edges.size(); ++row)
    file_rows.push_back(static_cast<std::uint32_t>(row));
  for (const RowId row : rows) file_rows.push_back(file_rows[index_of(row)]);
  for (std::size_t i = 0; i < rows.size() && !importer.line_rows.empty(); ++i)
    importer.line_rows.push_back(importer.line_rows[index_of(rows[i])]);
  repeat(edges.source, edges.target);
  repeat(edges.target, edges.source);
  repeat(importer.is_closed, importer.is_closed);
  repeat(edges.cost, edges.cost);
  repeat(edges.time, edges.time);
  repeat(edges.cost_profile, edges.cost_profile);
  repeat(edges.time_profile, edges.time_profile);
  if (named.edge_ids.empty()) return;
  IdColumnBuilder ids;
  for (std::size_t row = 0; row < named.edge_ids.size(); ++row) ids.add(named.edge_ids, row);
  for (const RowId row : rows) ids.add(named.edge_ids, index_of(row));
  named.edge_ids = ids.finish();
}

void settle_directions(Importer& importer, const Table& table, EdgeTable& edges,
                       const DirectionReader& directions) {
  const std::vector<RowId> two_way = directions.rows_without_way_back();
  const bool are_all_two_way = !two_way.empty() && two_way.size() == edges.size();
  edges.directed = importer.options.directed.value_or(directions.has_one_way_rows() ||
                                                      (table.directed.value_or(true) && !are_all_two_way));
  if (two_way.empty() || !edges.directed) return;
  if (edges.size() + two_way.size() > max_table_rows) table.refuse("it has too many edges; split it");
  importer.note(
      fmt::format("{}: {} of its {} rows are undirected; their opposite directions follow as further rows",
                  table.label, two_way.size(), edges.size()));
  append_reversed(importer, edges, two_way);
}

// Further columns may say anything, but not that a road is closed or leads another way than it is read.
void refuse_unread_rules(const Importer& importer, const Table& table, const ColumnFinder& finder,
                         bool has_directions) {
  UnreadColumnRule rule{{Resemblance::closure, Resemblance::misspelling}};
  if (!importer.options.directed && !has_directions && !importer.has_reverse_costs &&
      !finder.has_given("directed"))
    rule.refused.push_back(Resemblance::direction);
  rule.remedy = "say so in a column 'closed', 'oneway' or 'reverse_cost'";
  rule.accepted = importer.options.edge_columns;
  for (const std::size_t column : finder.left_over()) {
    const std::string& name = table.names[column];
    const bool is_direction =
        table.dialect != Dialect::pathmill && is_one_of(name_key(name), "dir direction");
    if (is_direction && holds_bearings(table, column)) rule.accepted.push_back(name);
  }
  refuse_unread_columns(table, finder, rule);
}

// The further columns to read even if no query asks for them, as keys with spaces between.
std::string columns_always_read(const Importer& importer, const Table& table) {
  const ImportOptions& options = importer.options;
  std::string keys = "destinationonly highway tunnel ferry " + importer.updated_columns;
  if (table.is_text) keys += " length";
  if (table.dialect == Dialect::gmns) keys += " toll";
  if (importer.rules.vehicle || options.vehicle) {
    for (const DimensionNames& names : dimensions)
      keys += fmt::format(" {} {}", names.column, names.other_columns);
  }
  if (!options.time_profiles.empty() || options.changes_weights() || options.shares_by_length)
    keys += " length toll";
  if (options.changes_weights())
    keys += fmt::format(" {} {}", columns_of_formula(importer.named.cost_formula),
                        columns_of_formula(importer.named.time_formula));
  return keys;
}

// Of --sum, but for those that only a table of --edge-columns has.
std::vector<std::string> columns_to_sum(const Importer& importer, const ColumnFinder& finder) {
  std::vector<std::string> names = importer.options.edge_columns;
  std::erase_if(names, [&](const std::string& name) {
    return !importer.options.column_tables.empty() && !finder.lookup(name) &&
           is_one_of(name_key(name), importer.updated_columns);
  });
  return names;
}

// A stored weight that no option replaces keeps the formula that its file gives.
void settle_origins(Importer& importer, const EdgeTable& edges) {
  const auto settle = [&](WeightOrigin& origin, std::string& formula, std::string_view weight) {
    if (!importer.is_stored || !(weight == "cost" ? importer.options.cost : importer.options.time).empty()) {
      formula = stored_formula(origin, weight, importer.scale);
    } else if (importer.options.changes_weights()) {
      const bool stands_in = weight == "time" && importer.named.has_one_weight && formula.empty();
      origin = stands_in ? WeightOrigin{} : restored_origin(formula, weight, edges);
    }
  };
  settle(importer.cost_origin, importer.named.cost_formula, "cost");
  settle(importer.time_origin, importer.named.time_formula, "time");
}

}  // namespace

void read_edges(Importer& importer, const Table& table) {
  if (importer.named.network.edges) table.refuse("this is a second table of edges; join the two into one");
  importer.edges_label = table.label;
  ColumnFinder finder(table, &importer.roles);
  const std::size_t source = finder.require("source", usual::source);
  const std::size_t target = finder.require("target", usual::target);
  const auto id = finder.take("id", usual::edge_id);
  const auto cost_profile = finder.take("cost_profile");
  const auto time_profile = finder.take("time_profile");
  std::vector<std::size_t> structural = finder.taken();
  DirectionReader directions(importer, table, finder, source, target);
  if (const auto column = directions.structural_column()) structural.push_back(*column);
  std::optional<NumberColumn> closed;
  if (const auto column =
          table.dialect == Dialect::pathmill ? std::nullopt : finder.take("closed", closed_column_names))
    closed = importer.numbers(table, *column, Measure::flag);
  WeightReader weights(importer, table, finder);
  RowFilter filter(importer, table, finder);
  refuse_unread_rules(importer, table, finder, directions.exists());
  const ColumnFinder before_further = finder;
  FurtherColumns further(importer, table, finder,
                         {structural, "source target cost time id costprofile timeprofile directed",
                          columns_always_read(importer, table), columns_to_sum(importer, finder)});

  EdgeTable& edges = importer.named.network.edges.emplace();
  IdColumnBuilder ids;
  importer.scan(table, finder, "edges", [&](Block& block) {
    directions.note_listed_ways(block);
    filter.apply(block);
    for (std::size_t row = 0; table.lines && row < block.size; ++row)
      importer.line_rows.push_back(static_cast<std::uint32_t>(block.place(row) % second_pass));
    reserve_rows(block, edges.source, edges.target, edges.cost, edges.time);
    for (const double flag : closed ? closed->read(block) : std::span<const double>())
      importer.is_closed.push_back(flag != 0 && !std::isnan(flag) ? 1 : 0);
    importer.vertices.add(table, block, source, edges.source);
    importer.vertices.add(table, block, target, edges.target);
    directions.apply(block, edges);
    weights.append(block, edges);
    constexpr auto optional = IdNumbering::Blanks::mean_none;
    if (cost_profile) importer.cost_profiles.add(table, block, *cost_profile, edges.cost_profile, optional);
    if (time_profile) importer.time_profiles.add(table, block, *time_profile, edges.time_profile, optional);
    if (id) ids.add_all(table, block, *id);
    further.append(block);
  });
  importer.named.edge_ids = ids.finish();
  filter.report();
  importer.file_rows = filter.kept_rows();
  weights.report(before_further, source);
  edges.columns = further.finish();
  if (const auto length = finder.lookup("length"); length && importer.named.length_unit.empty()) {
    importer.named.length_unit =
        importer.options.length_unit.empty() ? table.units[*length] : importer.options.length_unit;
  }
  for (const RowId row : directions.rows_in_no_direction()) edges.time[row] = Duration::infinite();
  settle_directions(importer, table, edges, directions);
  settle_origins(importer, edges);
}

}  // namespace pathmill
