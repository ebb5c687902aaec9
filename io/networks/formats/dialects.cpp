#include <fmt/format.h>

#include "io/networks/formats/road_formats.hpp"
#include "io/networks/import/weighted_sum.hpp"
#include "io/tables/formats/text/text_table.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

std::string_view line_after(const Table& table, std::string_view start) {
  for (const std::string_view line : table.preamble) {
    if (line.starts_with(start)) return trimmed(line.substr(start.size()));
  }
  return {};
}

// The first or the last number on the line that begins with `start`.
std::optional<std::int64_t> declared(const Table& table, std::string_view start, bool wants_last = false) {
  const std::string_view rest = line_after(table, start);
  return short_integer(wants_last ? rest.substr(rest.find_last_of(" \t") + 1)
                                  : rest.substr(0, rest.find_first_of(" \t")));
}

void set_unit_of(Table& table, std::string_view name, std::string_view unit) {
  const auto column = ColumnFinder(table).lookup(name);
  if (column && table.units[*column].empty()) table.units[*column] = unit;
}

// Kunegis, "Handbook of Network Analysis": the first line gives the format and the type of the weights.
void adopt_konect(Importer& importer, Table& table) {
  const std::vector<std::string> words = konect_words(table.preamble);
  const ImportOptions& options = importer.options;
  table.directed = words[0] == "asym";
  if (words[0] == "bip")
    table.refuse(
        "it is bipartite, so one number names two vertices; give the ids of each side a prefix, and remove "
        "its first line");
  if (words[1] == "dynamic" && options.where.empty())
    table.refuse(
        "it is dynamic, so a row of weight -1 removes an edge and is no contact; keep the additions with "
        "--where 'weight > 0'");
  if (table.names.size() == 3 && words[1] != "unweighted" && options.cost.empty() && options.time.empty() &&
      options.columns.empty()) {
    table.refuse(
        "KONECT's weight counts or rates a tie, and is no distance; give --cost 1 to count edges, or --cost "
        "weight if it is meant as the cost");
  }
}

}  // namespace

void adopt_dialect(Importer& importer, Table& table) {
  if (table.dialect == Dialect::gmns) importer.named.is_capacity_per_lane = true;
  if (table.dialect == Dialect::konect) adopt_konect(importer, table);
  if (table.dialect == Dialect::tntp &&
      line_after(table, "<ORIGINAL HEADER>").find("(min)") != std::string_view::npos) {
    set_unit_of(table, "free_flow_time", "min");
  }
  const ColumnFinder finder(table);
  if (finder.has("u") && finder.has("v") && finder.has("osmid")) {
    set_unit_of(table, "travel_time", "s");
    set_unit_of(table, "length", "m");
  }
}

void check_declared_counts(Importer& importer, const Table& table) {
  const bool is_dimacs = table.dialect == Dialect::dimacs_arcs;
  const auto& edges = importer.named.network.edges;
  if (!edges || (!is_dimacs && table.dialect != Dialect::tntp)) return;
  const auto rows = static_cast<std::int64_t>(importer.scanned_rows);
  const auto promised = is_dimacs ? declared(table, "p sp ", true) : declared(table, "<NUMBER OF LINKS>");
  if (promised != rows) {
    table.refuse(
        fmt::format("its header promises {} edges, and it has {}; copy it again if it is truncated, or "
                    "correct the header",
                    promised.value_or(0), rows));
  }
  // Vertices without arcs count too, unless the header claims absurdly many.
  const std::int64_t vertices =
      is_dimacs && importer.options.where.empty() ? declared(table, "p sp ").value_or(0) : 0;
  for (std::int64_t id = 1; id <= vertices && vertices <= 2 * rows + 1'000'000; ++id)
    importer.vertices.code_of(id);
}

void read_dimacs_times(Importer& importer, const Table& table) {
  EdgeTable& edges = importer.edges();
  if (!importer.options.where.empty() || !importer.options.time.empty()) {
    table.refuse("a second DIMACS file gives the time of every arc; leave out --where and --time");
  }
  ColumnFinder finder(table);
  const std::size_t source = finder.require("source");
  const std::size_t target = finder.require("target");
  WeightedSum time(importer, table, finder.require("time", "weight"), Measure::duration);
  constexpr std::string_view remedy = "both DIMACS files must list the same arcs in the same order";
  edges.time.clear();
  importer.named.has_one_weight = false;
  importer.named.possible_times.clear();
  std::erase_if(importer.named.notes,
                [](const std::string& note) { return note.ends_with("stands for the time too"); });
  importer.scan(table, finder, "the edges' times", [&](Block& block) {
    std::vector<VertexId> ends;
    importer.vertices.add(table, block, source, ends);
    importer.vertices.add(table, block, target, ends);
    for (std::size_t row = 0; row < block.size; ++row) {
      const auto edge = id_at<RowId>(edges.time.size() + row);
      if (index_of(edge) < edges.size() && ends[row] == edges.source[edge] &&
          ends[block.size + row] == edges.target[edge])
        continue;
      table.refuse(block, row,
                   fmt::format("this arc is not the one in {}; {}", importer.edges_label, remedy));
    }
    append_numbers(edges.time, time.read(block));
  });
  if (edges.time.size() != edges.size())
    table.refuse(fmt::format("it has fewer arcs than {}; {}", importer.edges_label, remedy));
}

void name_tntp_nodes(Table& table) {
  if (!table.has_names && table.names.size() >= 3) rename_columns(table, {"id", "x", "y"});
}

void block_tntp_centroids(Importer& importer, const Table& table) {
  const std::int64_t first_through = declared(table, "<FIRST THRU NODE>").value_or(1);
  const IdColumn& ids = importer.named.vertex_ids.column();
  if (first_through <= 1) return;
  if (ids.form != IdForm::integer)
    table.refuse("FIRST THRU NODE needs nodes that are numbers; correct the ids");
  auto& through = importer.named.network.vertices.through;
  through.resize(ids.size(), 1);
  for (const VertexId vertex : through.ids()) {
    if (ids.integers[index_of(vertex)] < first_through) through[vertex] = 0;
  }
}

}  // namespace pathmill
