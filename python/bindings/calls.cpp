#include "python/bindings/calls.hpp"

#include <pybind11/stl.h>

#include "io/answers/answer_reader.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "options/batch_options.hpp"
#include "options/call_arguments.hpp"
#include "options/trace_options.hpp"
#include "pipeline/trace.hpp"
#include "python/bindings/arrays_out.hpp"

namespace pathmill::python {
namespace {

using calls::arguments_of;
using calls::machine_of;

Outcome outcome_of(LoadedNetwork network) {
  return [network = std::move(network)] { return py::cast(network); };
}

Outcome outcome_of(std::shared_ptr<GatheredAnswers> answers) {
  return [answers = std::move(answers)] { return answers->release(); };
}

Outcome nothing() {
  return [] { return py::none(); };
}

// For a call that shows its result block by block.
Call gathering(decltype(calls::solve)* call, const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& channel) {
    const auto answers = std::make_shared<GatheredAnswers>();
    call(network, request, channel.caller(), [&](const AnswerRows& rows) { answers->append(rows); });
    return outcome_of(answers);
  });
}

}  // namespace

Call load(const Request& request) {
  return Call([=](Channel& channel) { return outcome_of(calls::load(request, channel.caller())); });
}

Call describe(const LoadedNetwork& network) {
  return Call([=](Channel& /*channel*/) -> Outcome {
    return [text = calls::describe(network)] { return as_str(text); };
  });
}

Call save(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& /*channel*/) {
    calls::save(network, request.operands.at(0));
    return nothing();
  });
}

Call prepare(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& channel) {
    LoadedNetwork prepared = calls::prepare(network, request);
    return channel.stop ? nothing() : outcome_of(std::move(prepared));
  });
}

Call with_index(const LoadedNetwork& network, const Request& request) {
  return Call(
      [=](Channel& channel) { return outcome_of(calls::with_index(network, request, channel.caller())); });
}

Call save_index(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& /*channel*/) {
    calls::save_index(network, request.operands.at(0));
    return nothing();
  });
}

Call solve(const LoadedNetwork& network, const Request& request) {
  return gathering(calls::solve, network, request);
}

Call pairs(const LoadedNetwork& network, const Request& request) {
  return gathering(calls::pairs, network, request);
}

Call matrix(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& channel) -> Outcome {
    return
        [result = std::make_shared<calls::DenseMatrix>(calls::matrix(network, request, channel.caller()))] {
          const MatrixLayout& layout = result->layout;
          py::dict arrays;
          for (std::size_t layer = 0; layer < layout.layers.size(); ++layer) {
            arrays[as_str(layout.layers[layer])] =
                as_array(std::move(result->layers[layer]), py::dtype::of<double>(),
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
