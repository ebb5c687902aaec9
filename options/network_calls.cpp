#include "options/network_calls.hpp"

#include <fmt/format.h>

#include <optional>
#include <utility>

#include "io/answers/answer_view.hpp"
#include "io/answers/table_answer_writer.hpp"
#include "io/files/errors.hpp"
#include "io/tables/formats/hdf5/hdf5_table.hpp"
#include "reports/export/answer_map.hpp"
#include "reports/export/routes_on_network.hpp"

namespace pathmill::calls {
namespace {

const NamedNetwork& with_coordinates(const LoadedNetwork& network) {
  if (network.named->network.vertices.lon.empty())
    throw InputError("the vertices have no lon and lat, so there is no geometry; add them with --vertices");
  return *network.named;
}

}  // namespace

TableRows stored_table(const std::string& path, const std::string& name) {
  const h5::Object file = h5::Object::open_file(path);
  if (name.empty() || name.find_first_of("/.") != std::string::npos || !file.has(name))
    throw InputError(fmt::format("the network has no table {}", in_quotes(name)));
  const std::unique_ptr<Table> table = open_hdf5_table(file, "/" + name, {});
  TableRows rows;
  for (std::size_t index = 0; index < table->names.size(); ++index) {
    Column& column = rows.columns.emplace_back(table->names[index]);
    table->scan({index}, [&](const Block& block) {
      const Cells& cells = block.columns[index];
      column.type = cells.type;
      column.integers.insert(column.integers.end(), cells.integers.begin(), cells.integers.end());
      column.reals.insert(column.reals.end(), cells.reals.begin(), cells.reals.end());
      for (const std::string_view text : cells.texts) column.texts.push_back(text);
      return true;
    });
  }
  return rows;
}

std::vector<Shape> edge_lines(const LoadedNetwork& network) {
  LineDrawer drawer(with_coordinates(network));
  std::vector<Shape> lines;
  if (const auto& edges = network.named->network.edges) {
    for (const RowId row : edges->source.ids()) lines.push_back(drawer.draw(row));
  }
  return lines;
}

std::vector<Shape> solve_with_lines(const LoadedNetwork& network, const Request& request, Caller caller,
                                    const TakeRows& take) {
  std::optional<LineDrawer> drawer(with_coordinates(network));
  std::vector<Shape> lines;
  solve(network, request, caller, [&](const AnswerRows& rows) {
    take(rows);
    const AnswerView view(rows);
    const std::vector<Answer> routes = routes_on_network(view, *network.named);
    for (std::size_t row = 0; row < routes.size(); ++row) {
      const bool is_area = view.has_kind(row, Kind::reach) && !view.is_on_contacts(row);
      lines.push_back(is_area ? Shape{} : drawer->draw(routes[row], 0, routes[row].steps.size()));
    }
  });
  caller.observer.warn_all(finish_export(TableWriter(std::vector<std::string>()), drawer).warnings);
  return lines;
}

TableRows solve_as_map(const LoadedNetwork& network, const Request& request, Caller caller) {
  const NamedNetwork& named = with_coordinates(network);
  std::optional<TableWriter> table;
  std::optional<AnswerMap> map;
  solve(network, request, caller, [&](const AnswerRows& rows) {
    if (!map)
      map.emplace(named, *rows.layout, table.emplace(answer_column_names(*rows.layout)), "the answers");
    map.value().append(rows);
  });
  caller.observer.warn_all(map.value().finish().warnings);
  return table.value().take();
}

}  // namespace pathmill::calls
