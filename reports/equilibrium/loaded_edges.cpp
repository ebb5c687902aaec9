#include "reports/equilibrium/loaded_edges.hpp"

#include <map>

#include "io/tables/cells/value_reader.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/formats/open_table.hpp"

namespace pathmill {

const LoadedWay& LoadedEdges::busier_way(const EdgeTable& edges, RowId row) const {
  if (edges.directed) return ways[index_of(row)];
  const LoadedWay* const both = &ways[2 * index_of(row)];
  return both[both[1].flow > both[0].flow ? 1 : 0];
}

double LoadedEdges::flow(const EdgeTable& edges, RowId row) const {
  return edges.directed ? ways[index_of(row)].flow
                        : ways[2 * index_of(row)].flow + ways[2 * index_of(row) + 1].flow;
}

Exported write_loaded_edges(const NamedNetwork& named, const LoadedEdges& loaded, const TableOpener& open,
                            bool is_map) {
  const EdgeTable& edges = named.network.edges.value();
  EdgeFlows flows(edges);
  std::vector<NamedColumn> more{{"time", {}, {}, {}}, {"load", {}, {}, {}}};
  if (!edges.directed) more.insert(more.end(), {{"forward_time", {}, {}, {}}, {"backward_time", {}, {}, {}}});
  for (const RowId row : edges.source.ids()) {
    more[0].numbers.push_back(loaded.busier_way(edges, row).time);
    more[1].numbers.push_back(loaded.busier_way(edges, row).load);
    for (std::size_t side = 0; side < (edges.directed ? 1U : 2U); ++side) {
      const LoadedWay& way = loaded.ways[edges.directed ? index_of(row) : 2 * index_of(row) + side];
      if (way.flow > 0) flows.add(row, side == 0 ? edges.target[row] : edges.source[row], way.flow);
      if (!edges.directed) more[2 + side].numbers.push_back(way.time);
    }
  }
  for (std::size_t each = 0; loaded.classes.size() > 1 && each < loaded.classes.size(); ++each)
    more.push_back(number_column("trips_" + loaded.classes[each].name, loaded.classes[each].trips));
  return write_flows(named, flows, open, is_map, more);
}

Exported write_loaded_edges(const NamedNetwork& named, const LoadedEdges& loaded,
                            const std::filesystem::path& path) {
  std::optional<TableFile> file;
  const auto open = [&](const std::vector<std::string>& names) -> TableWriter& {
    return file.emplace(path, names);
  };
  Exported exported = write_loaded_edges(named, loaded, open, names_a_map(path));
  file.value().publish();
  return exported;
}

EarlierFlows read_earlier_flows(const std::string& path, const NamedNetwork& named, const TextOptions& text) {
  const EdgeTable& edges = named.network.edges.value();
  const std::unique_ptr<Table> table = open_table(path, "flows", table_hints(text));
  require_names(*table);
  ColumnFinder finder(*table);
  const std::size_t source = finder.require("source", usual::source);
  const std::size_t target = finder.require("target", usual::target);
  ValueReader flows(*table, finder.require("flow", "volume"), text);
  std::multimap<std::pair<VertexId, VertexId>, RowId> unmatched;
  for (const RowId row : edges.source.ids())
    unmatched.emplace(std::pair(edges.source[row], edges.target[row]), row);
  EarlierFlows earlier{table->label, IdVector<RowId, double>(edges.size(), not_given)};
  table->scan(finder.taken(), [&](const Block& block) {
    for (std::size_t row = 0; row < block.size; ++row) {
      const Value flow = flows.read(block, row);
      if (flow.form != Value::Form::number)
        table->refuse(block, row, flows.column(), "this is no flow; write a number");
      const std::pair ends{named.vertex_ids.find(block.columns[source].spelling(row)),
                           named.vertex_ids.find(block.columns[target].spelling(row))};
      const auto found = unmatched.lower_bound(ends);
      if (found == unmatched.end() || found->first != ends) {
        ++earlier.removed_count;
      } else {
        earlier.of_edge[unmatched.extract(found).mapped()] = flow.number;
      }
    }
    return true;
  });
  if (unmatched.size() == edges.size())
    table->refuse("none of its edges is in the network; give --against the flows of a run on the same roads");
  return earlier;
}

}  // namespace pathmill
