// The parts of the investigation's page, from top to bottom. A part with nothing to show is empty.
#pragma once

#include <string>

#include "reports/trace/casebook.hpp"

namespace pathmill::report {

std::string investigation_page(const TraceFindings& findings);

std::string epidemic_curve(const Casebook& book);
std::string case_time_line(const Casebook& book);
std::string common_source_table(const Casebook& book);
std::string unexplained_cases(const Casebook& book);
std::string case_table(const Casebook& book);
std::string assumptions(const Casebook& book);

// An entry of a chart's legend. `mark` is drawn in a box of 26 by 14 pixels.
std::string legend_entry(std::string_view mark, std::string_view meaning);

}  // namespace pathmill::report
