// The commands that Python has too, with a terminal as their observer.
#include "options/tools/tools.hpp"

#include "cli/commands/commands.hpp"
#include "cli/terminal/console.hpp"

namespace pathmill {
namespace {

ExitCode run_tool(const Tool& tool, const Arguments& arguments) {
  Console console(arguments);
  const ToolResult result = tool.run(arguments, console);
  if (!result.text.empty()) write_to_stdout(result.text + "\n");
  for (const std::string& fault : result.faults)
    write_to_stderr((&fault == &result.faults.back() ? "error: " : "") + fault + "\n");
  return result.faults.empty() ? ExitCode::finished : ExitCode::failed;
}

}  // namespace

Command command_of(const Tool& tool) {
  return {.name = tool.name,
          .usage = tool.usage,
          .summary = tool.summary,
          .least_operands = tool.least_operands,
          .most_operands = tool.most_operands,
          .groups = tool.groups,
          .examples = tool.examples,
          .run = [tool](const Arguments& arguments) { return run_tool(tool, arguments); }};
}

}  // namespace pathmill
