#include "python/bindings/calls.hpp"

#include <pybind11/stl.h>

#include <algorithm>

#include "io/answers/answer_reader.hpp"
#include "io/files/errors.hpp"
#include "io/files/pending_file.hpp"
#include "io/networks/network_file.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "io/tables/memory_table.hpp"
#include "io/tables/words.hpp"
#include "options/batch_options.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"
#include "options/matrix_options.hpp"
#include "options/query_options.hpp"
#include "options/trace_options.hpp"
#include "pipeline/batch/everyone.hpp"
#include "pipeline/prepare.hpp"
#include "pipeline/trace.hpp"
#include "python/bindings/arrays_out.hpp"

namespace pathmill::python {
namespace {

Arguments arguments_of(const Request& request) {
  Arguments arguments;
  arguments.values = request.options;
  return arguments;
}

// More threads than cores gain nothing, and OpenMP ends the process if it cannot start them.
Machine machine_of(const Arguments& arguments) {
  Machine machine = machine_options(arguments);
  if (arguments.has("threads") && machine.threads > 1)
    machine.threads = std::min(machine.threads, allocated_cores());
  return machine;
}

ImportOptions reading_of(const Request& request) {
  ImportOptions options = import_options(arguments_of(request));
  options.text.in_memory = request.tables;
  return options;
}

std::unique_ptr<Table> queries_of(const Request& request, const NamedNetwork& named) {
  const Arguments arguments = arguments_of(request);
  if (arguments.choice("everyone", std::to_array<std::string_view>({"source", "target"}))) {
    if (!request.operands.empty()) throw InputError("--everyone stands for the queries. Give one of them.");
    return table_of_everyone(named.vertex_ids, arguments.text("everyone"));
  }
  const ImportOptions reading = reading_of(request);
  return open_queries(request.operands.at(0), reading.text, reading.column_roles);
}

Outcome outcome_of(LoadedNetwork network) {
  return [network = std::move(network)] { return py::cast(network); };
}

Outcome outcome_of(std::shared_ptr<GatheredAnswers> answers) {
  return [answers = std::move(answers)] { return answers->release(); };
}

Outcome nothing() {
  return [] { return py::none(); };
}

std::vector<OptionGroup> groups_of(const std::string& call) {
  OptionGroup text = import_option_group();
  std::erase_if(text.options, [](const Option& option) {
    return !is_one_of(option.name, "delimiter decimal day-first month-first encoding ignore ids column");
  });
  if (call == "load") return {import_option_group()};
  if (call == "solve") return {query_option_group(), everyone_option_group(), solve_option_group(), text};
  if (call == "matrix") return {matrix_option_group(), matrix_search_option_group(), text};
  if (call == "trace") return {onset_option_group(), chain_option_group(), trace_search_option_group(), text};
  return {};
}

}  // namespace

std::vector<Option> options_of(const std::string& call) {
  std::vector<Option> options = machine_option_group().options;
  for (const OptionGroup& group : groups_of(call))
    options.insert(options.end(), group.options.begin(), group.options.end());
  // The network holds its index, and a dense matrix would ignore the other two.
  std::erase_if(options, [](const Option& option) { return is_one_of(option.name, "index within nearest"); });
  return options;
}

Call load(const Request& request) {
  return Call([=](Channel& channel) {
    const Arguments arguments = arguments_of(request);
    const ThreadScope threads(machine_of(arguments).threads);
    return outcome_of(import_whole_network(request.operands, reading_of(request), channel));
  });
}

Call describe(const LoadedNetwork& network) {
  return Call([=](Channel& /*channel*/) -> Outcome {
    std::string text;
    for (const auto& lines : {network.named->notes, describe_network(*network.named)}) {
      for (const std::string& line : lines) text += (text.empty() ? "" : "\n") + line;
    }
    return [text] { return as_str(text); };
  });
}

Call save(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& /*channel*/) {
    check_output(request.operands.at(0), {});
    write_network(request.operands[0], *network.named);
    return nothing();
  });
}

Call prepare(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& channel) {
    LoadedNetwork prepared = network;
    prepare_network(prepared, machine_of(arguments_of(request)));
    return channel.stop ? nothing() : outcome_of(std::move(prepared));
  });
}

Call with_index(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& channel) {
    LoadedNetwork indexed = network;
    use_index(indexed, request.operands.at(0), channel);
    // An index may have been made for one batch, and what it lacks would be built again in every call.
    prepare_network(indexed, machine_of(arguments_of(request)));
    return outcome_of(std::move(indexed));
  });
}

Call save_index(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& /*channel*/) {
    check_output(request.operands.at(0), {});
    write_index(network, request.operands[0]);
    return nothing();
  });
}

Call solve(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& channel) {
    const Arguments arguments = arguments_of(request);
    BatchOptions options = batch_options(arguments);
    options.keeps_all_people = arguments.has("people");
    const std::unique_ptr<Table> queries = queries_of(request, *network.named);
    const auto answers = std::make_shared<GatheredAnswers>();
    solve_table(network, *queries, options, machine_of(arguments), channel, channel.stop,
                [&](const AnswerRows& rows) { answers->append(rows); });
    return outcome_of(answers);
  });
}

Call matrix(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& channel) -> Outcome {
    const Arguments arguments = arguments_of(request);
    const MatrixOptions options = matrix_options(arguments);
    const Machine machine = machine_of(arguments);
    const ThreadScope threads(machine.threads);
    const ImportOptions reading = reading_of(request);
    const auto places = [&](std::size_t side) {
      return side < request.operands.size()
                 ? open_places(request.operands[side], reading.text, reading.column_roles)
                 : nullptr;
    };
    MatrixWork work(network, *places(0), places(1).get(), options, channel);
    const MatrixLayout& layout = work.format().layout();
    const auto layers = std::make_shared<std::vector<Buffer<double>>>(layout.layers.size());
    for (Buffer<double>& layer : *layers) layer.resize(layout.origin_count * layout.destination_count);
    run_in_memory(work, machine, channel, channel.stop, [&](Solved& solved) {
      auto& block = static_cast<MatrixBlock&>(solved);
      const std::size_t first = std::exchange(block.first_row, {}).value() * layout.destination_count;
      for (std::size_t layer = 0; layer < layers->size(); ++layer)
        std::ranges::copy(block.rows.layer(layer), (*layers)[layer].data() + first);
    });
    return [layers, layout] {
      py::dict arrays;
      for (std::size_t layer = 0; layer < layers->size(); ++layer) {
        arrays[as_str(layout.layers[layer])] = as_array(std::move((*layers)[layer]), py::dtype::of<double>(),
                                                        {static_cast<py::ssize_t>(layout.origin_count),
                                                         static_cast<py::ssize_t>(layout.destination_count)});
      }
      return arrays;
    };
  });
}

Call trace(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& channel) -> Outcome {
    const Arguments arguments = arguments_of(request);
    TraceJob job{{{"the network"}, "", batch_options(arguments), machine_of(arguments)},
                 request.operands.at(0),
                 line_list_options(arguments),
                 request.operands.size() > 1 ? request.operands[1] : ""};
    job.batch.options.queries.kind = Kind::restless;
    job.list.text.in_memory = request.tables;
    NamedNetwork named = *network.named;  // the line list changes its people
    StageTimes times;
    const TraceResult result = trace_in_memory(named, job, channel, channel.stop, times);
    const auto links = std::make_shared<GatheredAnswers>();
    encode_links(result, [&](const AnswerRows& rows) { links->append(rows); });
    IdColumnBuilder ids;
    std::vector<std::int64_t> cases;
    std::vector<std::int64_t> cases_at_most;
    for (const CommonSource& origin : result.findings.origins) {
      ids.add(named.vertex_ids.column(), index_of(origin.person));
      cases.push_back(origin.cases);
      cases_at_most.push_back(origin.cases_at_most);
    }
    return [=, people = label_of_ids("id", ids.finish_as(named.vertex_ids.column().form))] {
      return py::make_tuple(links->release(), as_column(people.column, people.cells), cases, cases_at_most);
    };
  });
}

Call read_answers(const Request& request) {
  return Call([=](Channel& channel) {
    const bool reads_paths = !request.options.contains("no-paths");
    AnswerReader reader(request.operands.at(0),
                        reads_paths ? AnswerReader::Paths::read : AnswerReader::Paths::skipped);
    reader.refuse_partial();
    const auto answers = std::make_shared<GatheredAnswers>();
    answers->append(AnswerRows(reader.layout()));
    while (!channel.stop && reader.next()) answers->append(reader.rows());
    return outcome_of(answers);
  });
}

}  // namespace pathmill::python
