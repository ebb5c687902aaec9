#include "options/file_calls.hpp"

#include <memory>
#include <stdexcept>

#include "io/answers/answer_writer.hpp"
#include "options/batch_options.hpp"
#include "options/call_arguments.hpp"
#include "options/output_options.hpp"

namespace pathmill::calls {
namespace {

Arguments command_of_request(const Request& request) {
  Arguments arguments = arguments_of(request);
  arguments.operands = request.operands;
  arguments.values["quiet"] = {};
  arguments.values["threads"] = {std::to_string(machine_of(arguments).threads)};
  return arguments;
}

}  // namespace

void run(const LoadedNetwork& network, const Request& request, Caller caller) {
  Arguments arguments = command_of_request(request);
  arguments.operands.insert(arguments.operands.begin(), "the network");
  names_table_of_answers(arguments.required_text("output"));  // refuses a third format before the long stages
  const BatchJob job = batch_job_for_operands(arguments, !request.operands.empty());
  const ThreadScope threads(job.machine.threads);
  const auto load = [&](Observer& observer, StageTimes& /*times*/) -> std::unique_ptr<Work> {
    const NamedNetwork& named = *network.named;
    return std::make_unique<BatchWork>(
        network, load_queries(*queries_of(request, named), named, job.options.queries, observer), job.options,
        job.machine, observer);
  };
  run_to_file(load, job.machine, output_options(arguments), caller.observer, caller.stop);
}

ToolResult use_tool(const std::string& name, const Request& request, Caller caller) {
  const Arguments arguments = command_of_request(request);
  const ThreadScope threads(machine_of(arguments).threads);
  for (const Tool& tool : all_tools()) {
    if (tool.name == name && arguments.operands.size() >= tool.least_operands)
      return tool.run(arguments, caller.observer);
  }
  throw std::logic_error("no tool is called " + name + " and takes these operands");
}

}  // namespace pathmill::calls
