// When a command fails and leaves an older output in place, a note keeps that from passing for its result.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "cli/terminal/command.hpp"
#include "pipeline/work/work_folder.hpp"

namespace pathmill {

struct FailedAttempt {
  std::string command_line;
  std::string error;
  std::string time;
  bool was_refused = false;
};

// Runs the command of these words, and keeps or removes the note if `status` knows such outputs.
ExitCode noting_failure(const std::vector<std::string>& words, const std::function<Arguments()>& parse,
                        const std::function<ExitCode(const Arguments&)>& run);

std::optional<FailedAttempt> last_failed_attempt(const WorkFolder& work);

// In UTC, as in 2026-03-01T08:30:00Z. Empty if the file is absent.
std::string time_of_writing(const std::filesystem::path& path);

}  // namespace pathmill
