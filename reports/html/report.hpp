// The page of `pathmill report`.
#pragma once

#include <string>
#include <string_view>

#include "io/answers/answer_reader.hpp"
#include "io/networks/named_network.hpp"
#include "kernels/model/vocabulary.hpp"
#include "reports/export/step_times.hpp"

namespace pathmill::report {

using Advice = std::string_view (*)(Reason);  // what to do about an invalid or undecided row

// One HTML page without scripts or links, whose size does not grow with the batch. Reads the answers once.
// `earlier` and `network` may be null.
std::string make_page(AnswerReader& answers, AnswerReader* earlier, const NamedNetwork* network,
                      Advice advice, const StepMeter& meter);

}  // namespace pathmill::report
