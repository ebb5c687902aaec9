// Answers, their steps or their flows, for spreadsheets and maps.
#include <fmt/format.h>

#include "io/files/errors.hpp"
#include "io/tables/counts.hpp"
#include "jobs/roads/timed/step_totals.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"
#include "options/output_options.hpp"
#include "options/tools/tools.hpp"
#include "reports/export/exports.hpp"

namespace pathmill {
namespace {

void check_what_export_needs(const Arguments& arguments, const AnswerReader& answers, bool is_map) {
  if (arguments.has("steps") && arguments.has("flows"))
    throw InputError("--steps and --flows make different tables. Give one of them.");
  const bool is_joined = !arguments.text("by").empty();
  if (is_joined && !arguments.has("steps"))
    throw InputError("--by joins the steps of routes. Give --steps too.");
  const bool needs_network = is_map || is_joined || arguments.has("flows");
  if ((arguments.has("flows") || arguments.has("steps")) && !answers.layout().has_paths())
    throw InputError(answers.file_name() + ": these answers have no paths. Run again without --no-paths.");
  if (needs_network && arguments.text("network").empty()) {
    throw InputError(fmt::format("{} the network of the run. Name it with --network.",
                                 is_map      ? "a map needs the coordinates in"
                                 : is_joined ? "--by needs"
                                             : "--flows needs"));
  }
}

void check_export_network(const Arguments& arguments, const NamedNetwork& named, const ExportTask& task) {
  const std::string path = arguments.text("network");
  if (task.is_map && named.network.vertices.lon.empty())
    throw InputError(path + ": the vertices have no lon and lat. Add them with --vertices, or export CSV.");
  if (arguments.has("flows") && !named.network.edges)
    throw InputError(path + ": --flows needs edges, and this network has only contacts. Use --steps.");
  task.answers.refuse_other_network(named.hash, path);
}

Exported export_or_find_damage(const Arguments& arguments, const ExportTask& task) {
  try {
    return arguments.has("steps")   ? export_steps(task, totals_of_steps, arguments.text("by"))
           : arguments.has("flows") ? export_flows(task)
                                    : export_answers(task);
  } catch (const InputError&) {
    while (task.answers.next()) continue;  // damage can look like any other fault, and only the end tells
    throw;
  }
}

ToolResult export_table(const Arguments& arguments, Observer& observer) {
  claim_machine(arguments);
  const std::filesystem::path output = output_options(arguments).path;
  require_table_name(output);
  const bool is_map = names_a_map(output);
  AnswerReader answers(arguments.operands.front());
  answers.refuse_partial();
  check_what_export_needs(arguments, answers, is_map);
  const std::shared_ptr<const NamedNetwork> named =
      load_optional_network(arguments, observer, !arguments.text("by").empty());
  std::optional<TableFile> file;
  const auto open = [&](const std::vector<std::string>& names) -> TableWriter& {
    return file.emplace(output, names);
  };
  const ExportTask task{answers, named.get(), open, is_map};
  if (named) check_export_network(arguments, *named, task);

  const Exported exported = export_or_find_damage(arguments, task);
  file.value().publish();
  observer.note(fmt::format("wrote {} to {}", counted(exported.row_count, is_map ? "feature" : "row"),
                            output.string()));
  observer.warn_all(exported.warnings);
  return {};
}

}  // namespace

Tool export_tool() {
  return {
      .name = "export",
      .usage = "ANSWERS -o FILE [--network NETWORK] [--steps [--by name]|--flows]",
      .summary = "Write the answers, their steps or the flow on each edge, as a table or a map.",
      .least_operands = 1,
      .most_operands = 1,
      .groups = {{"Output",
                  {{"output,o", "FILE",
                    "a table (.csv, .xlsx, .ods, .parquet) or a map (.geojson, .gpkg, .shp, .fgb)"},
                   {"network", "NETWORK", "the network of the run, for coordinates, edge ids and waits"},
                   {"steps", "", "a row for each step of each path"},
                   {"by", "COLUMN",
                    "join the steps that agree in this edge column: name makes a driver's sheet"},
                   {"flows", "", "a row for each edge, with the summed weight of the queries that use it"}}},
                 machine_option_group(),
                 import_option_group()},
      .examples = {"export answers.h5 -o answers.csv",
                   "export answers.h5 --network network.h5 -o routes.geojson",
                   "export answers.h5 --network network.h5 --flows -o flows.csv"},
      .run = export_table};
}

}  // namespace pathmill
