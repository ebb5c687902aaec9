#include "options/calls.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <utility>

#include "io/files/errors.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/networks/network_file.hpp"
#include "options/batch_options.hpp"
#include "options/call_arguments.hpp"
#include "options/matrix_options.hpp"
#include "options/trace_options.hpp"
#include "pipeline/matrix/assign_demand.hpp"
#include "pipeline/prepare.hpp"
#include "pipeline/trace.hpp"
#include "reports/export/exports.hpp"

namespace pathmill::calls {
namespace {

// The engine reports at intervals, and a short call would otherwise report nothing.
void report_end(Caller caller, std::uint64_t row_count) {
  if (!caller.stop) caller.observer.progress(row_count, row_count);
}

std::unique_ptr<MatrixWork> matrix_of(const LoadedNetwork& network, const Request& request,
                                      Observer& observer) {
  const MatrixOptions options = matrix_options(arguments_of(request));
  const ImportOptions reading = reading_of(request);
  const auto places = [&](std::size_t side) {
    return open_places(request.operands.at(side), reading.text, reading.column_roles);
  };
  const std::unique_ptr<Table> origins = places(0);
  const std::unique_ptr<Table> destinations = request.operands.size() > 1 ? places(1) : nullptr;
  return std::make_unique<MatrixWork>(network, *origins, destinations.get(), options, observer);
}

}  // namespace

LoadedNetwork load(const Request& request, Caller caller) {
  const ThreadScope threads(machine_of(arguments_of(request)).threads);
  return import_whole_network(request.operands, reading_of(request), caller.observer);
}

std::string describe(const LoadedNetwork& network) {
  std::string text;
  for (const auto& lines : {network.named->notes, describe_network(*network.named)}) {
    for (const std::string& line : lines) text += (text.empty() ? "" : "\n") + line;
  }
  return text;
}

void save(const LoadedNetwork& network, const std::string& path) {
  check_output(path, {});
  write_network(path, *network.named);
}

LoadedNetwork prepare(const LoadedNetwork& network, const Request& request) {
  LoadedNetwork prepared = network;
  prepare_network(prepared, machine_of(arguments_of(request)));
  return prepared;
}

LoadedNetwork with_index(const LoadedNetwork& network, const Request& request, Caller caller) {
  LoadedNetwork indexed = network;
  use_index(indexed, request.operands.at(0), caller.observer);
  // An index may have been made for one batch, and what it lacks would be built again in every call.
  return prepare(indexed, request);
}

void save_index(const LoadedNetwork& network, const std::string& path) {
  check_output(path, {});
  write_index(network, path);
}

void solve(const LoadedNetwork& network, const Request& request, Caller caller, const TakeRows& take) {
  const Arguments arguments = arguments_of(request);
  BatchOptions options = batch_options(arguments);
  options.keeps_all_people = arguments.has("people");
  std::uint64_t query_count = 0;
  solve_table(network, *queries_of(request, *network.named), options, machine_of(arguments), caller.observer,
              caller.stop, [&](const AnswerRows& rows) {
                query_count = rows.layout->query_count;
                take(rows);
              });
  report_end(caller, query_count);
}

DenseMatrix matrix(const LoadedNetwork& network, const Request& request, Caller caller) {
  const Machine machine = machine_of(arguments_of(request));
  const ThreadScope threads(machine.threads);
  const std::unique_ptr<MatrixWork> work = matrix_of(network, request, caller.observer);
  DenseMatrix result{work->format().layout()};
  const std::size_t width = result.layout.destination_count;
  result.layers.resize(result.layout.layers.size());
  for (Buffer<double>& layer : result.layers) layer.resize(result.layout.origin_count * width);
  run_in_memory(*work, machine, caller.observer, caller.stop, [&](Solved& solved) {
    auto& block = static_cast<MatrixBlock&>(solved);
    const std::size_t first = std::exchange(block.first_row, {}).value();
    for (std::size_t layer = 0; layer < result.layers.size(); ++layer) {
      double* const cells = result.layers[layer].data();
      if (result.layout.is_by_columns) {
        transpose(block.rows.layer(layer), result.layout.origin_count, cells + first, width);
      } else {
        std::ranges::copy(block.rows.layer(layer), cells + first * width);
      }
    }
  });
  report_end(caller, result.layout.line_count());
  return result;
}

void pairs(const LoadedNetwork& network, const Request& request, Caller caller, const TakeRows& take) {
  const Arguments arguments = arguments_of(request);
  const Machine machine = machine_of(arguments);
  const ThreadScope threads(machine.threads);
  PairWork work(matrix_of(network, request, caller.observer), arguments.text("within"),
                arguments.count("nearest", 1));
  ShownPairs shown(work.format().layout(), take);
  take(AnswerRows(shown.layout()));
  AnswerRows rows(work.format().layout());
  run_in_memory(work, machine, caller.observer, caller.stop, [&](Solved& solved) {
    static_cast<AnswerBlock&>(solved).move_next_to(rows);
    shown.append(rows);
    rows.clear();
  });
  if (!caller.stop) shown.finish();
  report_end(caller, work.format().row_count());
}

TableRows flows(const LoadedNetwork& network, const Request& request, Caller caller) {
  const Arguments arguments = arguments_of(request);
  const Machine machine = machine_of(arguments);
  const ThreadScope threads(machine.threads);
  const std::unique_ptr<MatrixWork> work = matrix_of(network, request, caller.observer);
  ColumnRoles roles(arguments.texts("column"));
  const Demand demand = read_demand(arguments.text("demand"), work->origin_ids(), work->destination_ids(),
                                    reading_of(request).text, {&roles});
  const std::optional<EdgeFlows> loads = assign_demand(*work, demand, machine, caller.observer, caller.stop);
  if (!loads) return {};
  std::optional<TableWriter> table;
  write_flows(
      *network.named, *loads,
      [&](const std::vector<std::string>& names) -> TableWriter& { return table.emplace(names); }, false);
  return table.value().take();
}

std::map<std::string, TableRows> trace(const LoadedNetwork& network, const Request& request, Caller caller,
                                       const TakeRows& take_links) {
  const Arguments arguments = arguments_of(request);
  TraceJob job{{{"the network"}, "", batch_options(arguments), machine_of(arguments)},
               request.operands.at(0),
               line_list_options(arguments),
               request.operands.size() > 1 ? request.operands[1] : ""};
  limit_to_chains(job.batch.options.queries);
  job.finds_links = !arguments.has("no-links");
  job.list.text.in_memory = request.tables;
  NamedNetwork named = *network.named;  // the line list changes its people
  StageTimes times;
  const TraceResult result = trace_in_memory(named, job, caller.observer, caller.stop, times);
  if (take_links) encode_links(result, take_links);
  std::map<std::string, TableRows> tables;
  for (const TraceTable& table : trace_tables(result.findings)) {
    if (take_links && table.name == "links") continue;
    TableWriter writer(table.columns);
    table.write(writer, result.findings);
    tables[table.name] = writer.take();
  }
  return tables;
}

}  // namespace pathmill::calls
