#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "io/tables/counts.hpp"
#include "reports/export/exports.hpp"
#include "reports/export/routes_on_network.hpp"

namespace pathmill {
namespace {

struct LoadedAnswers {
  EdgeFlows flows;
  std::uint64_t routeless_count = 0;
  double routeless_weight = 0;
  std::uint64_t skipped_count = 0;
};

LoadedAnswers assign_weights(AnswerReader& answers, const NamedNetwork& named) {
  LoadedAnswers assignment{EdgeFlows(named.network.edges.value())};
  while (answers.next()) {
    const AnswerView view(answers.rows());
    const std::optional<AnswerCells> weights = view.rows.find("weight");
    const std::vector<Answer> routes = routes_on_network(view, named);
    for (std::size_t row = 0; row < routes.size(); ++row) {
      if (view.is_on_contacts(row) || view.has_kind(row, Kind::front) || view.has_kind(row, Kind::reach)) {
        ++assignment.skipped_count;
        continue;
      }
      const double weight = weights ? weights->number(row) : 1;
      if (!view.has_path(row)) {
        ++assignment.routeless_count;
        assignment.routeless_weight += std::isnan(weight) ? 0 : weight;
      }
      for (std::size_t place = 0; place < routes[row].steps.size(); ++place) {
        const Step step = routes[row].steps[place];
        assignment.flows.add(step.row, step.vertex, weight * routes[row].share_of_step(place));
      }
    }
  }
  return assignment;
}

// The last digits of a fractional sum only tell in which order it was added up.
double amount(long double sum) {
  auto value = static_cast<double>(sum);
  if (const std::string digits = fmt::format("{:.13g}", value); value != std::floor(value))
    std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

void warn_of_unassigned(const LoadedAnswers& assignment, Exported& exported) {
  if (assignment.routeless_count > 0) {
    exported.warnings.push_back(fmt::format("{} no route, so a weight of {:.12g} is on no edge",
                                            counted(assignment.routeless_count, "query has", "queries have"),
                                            assignment.routeless_weight));
  }
  if (assignment.skipped_count > 0) {
    exported.warnings.push_back(counted(assignment.skipped_count, "row is", "rows are") +
                                " left out, since fronts, reach and chains of contacts are no trips");
  }
}

}  // namespace

Exported write_flows(const NamedNetwork& named, const EdgeFlows& flows, const TableOpener& open, bool is_map,
                     std::span<const NamedColumn> more) {
  const EdgeTable& edges = named.network.edges.value();
  std::vector<std::string> names{"row", "source", "target", "flow"};
  if (!named.edge_ids.empty()) names.insert(names.begin(), "id");
  if (!edges.directed) names.insert(names.end(), {"forward", "backward"});
  for (const NamedColumn& column : more) names.push_back(column.name);
  TableWriter& writer = open(names);
  std::optional<LineDrawer> drawer;
  if (is_map) drawer.emplace(named);
  const IdColumn& ids = named.vertex_ids.column();
  for (const RowId row : edges.source.ids()) {
    const EdgeFlow& flow = flows[row];
    if (is_map && !flow.is_used) continue;
    if (!named.edge_ids.empty()) writer.id(named.edge_ids, index_of(row));
    writer.count(index_of(row)).id(ids, index_of(edges.source[row])).id(ids, index_of(edges.target[row]));
    writer.number(amount(flow.forward + flow.backward));
    if (!edges.directed) writer.number(amount(flow.forward)).number(amount(flow.backward));
    for (const NamedColumn& column : more) writer.number(amount(column.numbers[index_of(row)]));
    drawer ? writer.end_row(drawer->draw(row)) : writer.end_row();
  }
  return finish_export(writer, drawer);
}

Exported write_flows(const NamedNetwork& named, const EdgeFlows& flows, const std::filesystem::path& path,
                     bool is_map) {
  std::optional<TableFile> file;
  const auto open = [&](const std::vector<std::string>& names) -> TableWriter& {
    return file.emplace(path, names);
  };
  Exported exported = write_flows(named, flows, open, is_map);
  file.value().publish();
  return exported;
}

Exported export_flows(const ExportTask& task) {
  const LoadedAnswers assignment = assign_weights(task.answers, *task.network);
  Exported exported = write_flows(*task.network, assignment.flows, task.open, task.is_map);
  warn_of_unassigned(assignment, exported);
  return exported;
}

}  // namespace pathmill
