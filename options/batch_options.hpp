// The options of a batch of queries, and the job that they describe.
#pragma once

#include <filesystem>
#include <string>

#include "options/arguments.hpp"
#include "pipeline/batch/batch_job.hpp"

namespace pathmill {

OptionGroup everyone_option_group();
OptionGroup solve_option_group();

OptionGroup outbreak_option_group();
// The files of --people and --incidence. Throws InputError unless each is a table of its own.
ListFiles list_files(const Arguments& arguments);

BatchOptions batch_options(const Arguments& arguments);
BatchJob batch_job(const Arguments& arguments, const std::string& queries);
// With the queries of the second operand, or those of --everyone.
BatchJob batch_job_for_operands(const Arguments& arguments, bool names_queries);

}  // namespace pathmill
