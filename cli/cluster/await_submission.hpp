// `submit --wait`: follows a submission's jobs to their end.
#pragma once

#include "cli/cluster/record.hpp"
#include "cli/terminal/command.hpp"

namespace pathmill {

// Waits until no job of the submission can make progress, and reports. Only the merge's receipt counts as
// success: SLURM's own exit codes are 0 for a job that was cancelled while pending.
ExitCode await_submission(const Arguments& arguments, const WorkFolder& work, const SubmissionRecord& record);

// What --strict makes of a finished submission.
ExitCode exit_code_for(const Arguments& arguments, const Receipt& receipt);

}  // namespace pathmill
