#include "python/bindings/calls.hpp"

#include <pybind11/stl.h>

#include "io/answers/answer_reader.hpp"
#include "options/file_calls.hpp"
#include "python/bindings/arrays_out.hpp"

namespace pathmill::python {
namespace {

Outcome outcome_of(LoadedNetwork network) {
  return [network = std::move(network)] { return py::cast(network); };
}

Outcome outcome_of(std::shared_ptr<GatheredAnswers> answers) {
  return [answers = std::move(answers)] { return answers->release(); };
}

Outcome nothing() {
  return [] { return py::none(); };
}

py::dict as_layers(calls::DenseMatrix& matrix) {
  const MatrixLayout& layout = matrix.layout;
  py::dict arrays;
  for (std::size_t layer = 0; layer < matrix.layers.size(); ++layer) {
    arrays[as_str(layout.layers[layer])] = as_array(
        std::move(matrix.layers[layer]), py::dtype::of<double>(),
        {static_cast<py::ssize_t>(layout.origin_count), static_cast<py::ssize_t>(layout.destination_count)});
  }
  return arrays;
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
          py::dict arrays = as_layers(*result);
          for (const MatrixLabel& label : result->layout.labels) {
            if (label.column.name.starts_with("lookup/"))
              arrays[as_str(label.column.name)] = column_array(label.column, label.cells);
          }
          return arrays;
        };
  });
}

Call flows(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& channel) -> Outcome {
    return [table = std::make_shared<TableRows>(calls::flows(network, request, channel.caller()))] {
      return as_columns(std::move(*table));
    };
  });
}

Call assign(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& channel) -> Outcome {
    return [result = std::make_shared<calls::TrafficEquilibrium>(
                calls::assign(network, request, channel.caller()))] {
      py::list zones;
      for (const std::string& id : result->zones)
        result->has_text_zones ? zones.append(as_str(id)) : zones.append(py::int_(as_str(id)));
      return py::make_tuple(as_columns(std::move(result->flows)), result->gaps, result->has_converged, zones,
                            as_layers(result->skims));
    };
  });
}

Call trace(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& channel) -> Outcome {
    const auto links = std::make_shared<GatheredAnswers>();
    const auto tables = std::make_shared<std::map<std::string, TableRows>>(calls::trace(
        network, request, channel.caller(), [&](const AnswerRows& rows) { links->append(rows); }));
    return [=] {
      py::dict others;
      for (auto& [name, table] : *tables) others[as_str(name)] = as_columns(std::move(table));
      return py::make_tuple(links->release(), others);
    };
  });
}

Call run(const LoadedNetwork& network, const Request& request) {
  return Call([=](Channel& channel) {
    calls::run(network, request, channel.caller());
    return nothing();
  });
}

Call use_tool(const std::string& name, const Request& request) {
  return Call([=](Channel& channel) -> Outcome {
    return [result = calls::use_tool(name, request, channel.caller())] {
      py::list faults;
      for (const std::string& fault : result.faults) faults.append(as_str(fault));
      return py::make_tuple(as_str(result.text), faults);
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
