// Reads a table of --edge-columns, which gives the edges that it names further columns.
#include <fmt/format.h>

#include <numeric>
#include <utility>

#include "io/networks/import/further_columns.hpp"
#include "io/networks/import/weight_names.hpp"
#include "io/networks/traffic/edge_finder.hpp"
#include "io/networks/traffic/traffic_tables.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/unread_columns.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

bool are_same_cells(const NamedColumn& column, std::size_t one, std::size_t other) {
  return column.is_text() ? column.codes[one] == column.codes[other]
                          : column.numbers[one] == column.numbers[other];
}

}  // namespace

void add_edge_columns(Importer& importer, const Table& table) {
  require_names(table);
  ColumnFinder finder(table, &importer.roles);
  EdgeFinder edge_finder(importer, table, finder, EdgeFinder::Parallel::means_all);
  for (const std::size_t column : finder.left_over()) {
    if (is_one_of(name_key(table.names[column]), "cost time costprofile timeprofile"))
      table.refuse(fmt::format("the edges have their {} already; change it with --update",
                               in_quotes(table.names[column])));
  }
  refuse_unread_columns(table, finder,
                        {{Resemblance::closure}, {}, "close edges with --update or --closures"});
  FurtherColumns further(importer, table, finder,
                         {finder.taken(), "source target id directed", importer.updated_columns});
  std::vector<std::pair<std::size_t, RowId>> matches;  // a row of the table, and one of its edges
  std::size_t row_count = 0;
  importer.scan(table, finder, "further columns of edges", [&](Block& block) {
    further.append(block);
    for (std::size_t row = 0; row < block.size; ++row, ++row_count) {
      for (const RowId edge : edge_finder.find(block, row)) matches.emplace_back(row_count, edge);
    }
  });
  edge_finder.report();
  EdgeTable& edges = importer.edges();
  for (const Columns::Shared& column : further.finish()) {
    const NamedColumn* const earlier = edges.columns.find(column->name);
    if (earlier != nullptr && unit_in_name(earlier->name) != unit_in_name(column->name)) {
      table.refuse(fmt::format(
          "the edges have {} in another unit than {}; give the table to --update, which converts it",
          in_quotes(earlier->name), in_quotes(column->name)));
    }
    // The table's cells follow those that the edges have, and its empty ones change nothing.
    NamedColumn both = stacked_column(earlier, edges.size(), column.get(), row_count);
    std::vector<std::size_t> chosen(edges.size());
    std::iota(chosen.begin(), chosen.end(), std::size_t{0});
    for (const auto& [row, edge] : matches) {
      const std::size_t cell = edges.size() + row;
      if (both.is_blank(cell)) continue;
      const std::size_t before = std::exchange(chosen[index_of(edge)], cell);
      if (before < edges.size() || are_same_cells(both, before, cell)) continue;
      table.refuse(fmt::format("its rows number {} and {} give one edge different values of {}; keep one",
                               before - edges.size() + 1, row + 1, in_quotes(column->name)));
    }
    edges.columns.set(select_rows(both, chosen));
  }
}

}  // namespace pathmill
