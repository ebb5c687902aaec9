// Re-walks every path of an answers file on the network's own tables.
#include <fmt/format.h>

#include "io/answers/answer_reader.hpp"
#include "io/tables/counts.hpp"
#include "options/batch_options.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"
#include "options/query_options.hpp"
#include "options/tools/tools.hpp"

namespace pathmill {
namespace {

ToolResult verify_file(const Arguments& typed, Observer& observer) {
  AnswerReader answers(typed.operands.back());
  Arguments arguments = typed;
  for (const auto& [name, value] : answers.layout().defaults) arguments.values.try_emplace(name, 1, value);
  const Verdict verdict =
      verify_answers(batch_job_for_operands(arguments, arguments.operands.size() > 2), answers, observer);
  const std::string answer_count = counted(verdict.answer_count, "answer");
  if (verdict.fault_count == 0) {
    observer.note(fmt::format("verified {} with {}", answer_count, counted(verdict.path_count, "path")));
    return {};
  }
  ToolResult result{.faults = verdict.first_faults};
  result.faults.push_back(
      fmt::format("{}: {} in {}", answers.file_name(), counted(verdict.fault_count, "fault"), answer_count));
  return result;
}

}  // namespace

Tool verify_tool() {
  return {.name = "verify",
          .usage = "NETWORK QUERIES ANSWERS [options]",
          .summary = "Re-walk every path against the network and its query; exit with 1 on a wrong one.",
          .least_operands = 2,
          .most_operands = 3,
          .groups = {everyone_option_group(), query_option_group(), machine_option_group(),
                     import_option_group()},
          .examples = {"verify network.h5 queries.csv answers.h5"},
          .run = verify_file};
}

}  // namespace pathmill
