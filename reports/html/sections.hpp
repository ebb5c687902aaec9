// The parts of the page, from top to bottom. A part with nothing to show is empty.
#pragma once

#include "reports/html/comparison.hpp"
#include "reports/html/html.hpp"
#include "reports/html/report.hpp"

namespace pathmill::report {

std::string count_tiles(const Digest& digest, const AnswerReader& answers);
std::string outcome_section(const Digest& digest, Advice advice);
std::string change_section(const Comparison& comparison, const Digest& digest, const AnswerLayout& layout);
std::string route_section(const Digest& digest, const NamedNetwork* network, const AnswerLayout& layout);
std::string front_section(const Digest& digest, const TimeFrame& frame);
std::string contact_section(const Digest& digest, const TimeFrame& frame);
std::string run_section(const Digest& digest, const Provenance& provenance);

}  // namespace pathmill::report
