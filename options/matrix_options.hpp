// The options of a matrix, and the job that they describe.
#pragma once

#include "options/arguments.hpp"
#include "pipeline/matrix/pair_work.hpp"

namespace pathmill {

OptionGroup matrix_option_group();         // those that only a matrix has
OptionGroup matrix_search_option_group();  // those that it shares with a batch of queries

Option demand_option();

MatrixOptions matrix_options(const Arguments& arguments);
SkimJob skim_job(const Arguments& arguments);

}  // namespace pathmill
