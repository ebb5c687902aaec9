// One page that shows whether a run was sound.
#include "reports/html/report.hpp"

#include <fmt/format.h>

#include "io/files/errors.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/tables/counts.hpp"
#include "jobs/roads/timed/step_totals.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"
#include "options/output_options.hpp"
#include "options/tools/tools.hpp"
#include "reports/text/tally_text.hpp"

namespace pathmill {
namespace {

ToolResult write_report(const Arguments& arguments, Observer& observer) {
  claim_machine(arguments);
  const std::filesystem::path output = output_options(arguments).path;
  if (lower_case_ending(output) != ".html" && lower_case_ending(output) != ".htm")
    throw InputError(output.string() + ": a report is a web page. Give -o a name that ends in .html.");
  AnswerReader answers(arguments.operands.front());
  answers.refuse_partial();
  std::optional<AnswerReader> earlier;
  if (!arguments.text("against").empty())
    earlier.emplace(arguments.text("against"), AnswerReader::Paths::skipped).refuse_partial();
  const std::shared_ptr<const NamedNetwork> named = load_optional_network(arguments, observer);
  if (named) answers.refuse_other_network(named->hash, arguments.text("network"));

  const std::string page =
      report::make_page(answers, earlier ? &*earlier : nullptr, named.get(), advice_for, totals_of_steps);
  publish_text(output, page);
  observer.note(fmt::format("wrote a report of {} to {}", format_bytes(page.size()), output.string()));
  return {};
}

}  // namespace

Tool report_tool() {
  return {.name = "report",
          .usage = "ANSWERS -o FILE.html [--network NETWORK] [--against OLD_ANSWERS]",
          .summary = "Sum up a run on one self-contained web page.",
          .least_operands = 1,
          .most_operands = 1,
          .groups = {{"Output",
                      {{"output,o", "FILE", "the page"},
                       {"network", "NETWORK",
                        "the network of the run, for a map of some routes and a list of long waits"},
                       {"against", "OLD_ANSWERS", "show what changed since that run"}}},
                     machine_option_group(),
                     import_option_group()},
          .examples = {"report answers.h5 -o report.html",
                       "report tonight.h5 --network network.h5 --against yesterday.h5 -o report.html"},
          .run = write_report};
}

}  // namespace pathmill
