#include "reports/html/report.hpp"

#include <fmt/format.h>

#include "io/files/hdf5/attributes.hpp"
#include "reports/html/long_waits.hpp"
#include "reports/html/sections.hpp"
#include "reports/html/simulations.hpp"
#include "reports/html/tours.hpp"
#include "reports/html/verdict.hpp"

namespace pathmill::report {
namespace {

std::string page_head(const AnswerReader& answers) {
  std::string created = h5::text_attribute(open_own_file(answers.file_name()), "created").value_or("");
  if (created.size() == 20)
    created = fmt::format(" of {} {} UTC", created.substr(0, 10), created.substr(11, 5));
  return page_start(escaped(answers.file_name()), "The pathmill run" + escaped(created));
}

}  // namespace

std::string make_page(AnswerReader& answers, AnswerReader* earlier, const NamedNetwork* network,
                      Advice advice, const StepMeter& meter) {
  const TimeFrame& frame = answers.layout().time_frame;
  std::optional<Comparison> comparison;
  if (earlier != nullptr) comparison.emplace(*earlier, answers.layout());
  Digest digest;
  Simulations simulations;
  Tours tours;
  Verdict verdict;
  LongWaits waits(network, meter);
  while (answers.next()) {
    const AnswerView view(answers.rows());
    digest.add(view);
    simulations.add(view);
    tours.add(view);
    verdict.add(view);
    waits.add(view);
    if (comparison) comparison->add(view);
  }
  digest.end_query();
  return page_head(answers) + verdict.html(digest, comparison ? &*comparison : nullptr, answers, advice) +
         count_tiles(digest, answers) + outcome_section(digest, advice) + tours.section(frame) +
         (comparison ? change_section(*comparison, digest, answers.layout()) : "") + waits.section(frame) +
         route_section(digest, network, answers.layout()) + front_section(digest, frame) +
         simulations.section() + contact_section(digest, frame) + run_section(digest, answers.provenance()) +
         "</body></html>\n";
}

}  // namespace pathmill::report
