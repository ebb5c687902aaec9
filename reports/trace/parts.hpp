// The parts of the investigation's page, from top to bottom. A part with nothing to show is empty.
#pragma once

#include <string>

#include "reports/html/html.hpp"
#include "reports/trace/casebook.hpp"

namespace pathmill::report {

std::string investigation_page(const TraceFindings& findings);

// What is likely. These need a ranking.
std::string likely_verdict(const Casebook& book);
std::string likeliest_tree(const Casebook& book);
std::string first_case_table(const Casebook& book);
std::string place_table(const Casebook& book);
std::string infector_table(const Casebook& book);
std::string fitted_table(const Casebook& book);
std::string model_in_words(const Casebook& book);

std::string epidemic_curve(const Casebook& book);
std::string case_time_line(const Casebook& book);
std::string common_source_table(const Casebook& book);
std::string unexplained_cases(const Casebook& book);
std::string case_table(const Casebook& book);
std::string assumptions(const Casebook& book);

std::string format_probability(double probability);  // never 0% or 100%, since no model is that sure
// A table that scrolls under its headings.
std::string in_sheet(const HtmlTable& table);
// An entry of a chart's legend. `mark` is drawn in a box of 26 by 14 pixels.
std::string legend_entry(std::string_view mark, std::string_view meaning);

}  // namespace pathmill::report
