// From the engine's summary to text and an exit code.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cli/terminal/console.hpp"
#include "cli/terminal/stop_signals.hpp"
#include "cli/terminal/summary_file.hpp"
#include "pipeline/engine/rounds.hpp"
#include "reports/text/tally_text.hpp"

namespace pathmill {

std::string time_line(const StageTimes& times);
bool has_unsettled_rows(const Summary& summary);  // invalid or undecided ones, or places too far to snap

// Prints the summary, warns of unsettled rows, and returns the exit code that --strict asks for.
ExitCode conclude(const Arguments& arguments, const Summary& summary, Console& console);

// Runs a job to its file, under the signals that stop it.
ExitCode run_job(const Arguments& arguments, const LoadWork& load, const Machine& machine, Output output);
ExitCode run_job_in_rounds(const Arguments& arguments, const LoadRounds& load, const Machine& machine,
                           Output output);

}  // namespace pathmill
