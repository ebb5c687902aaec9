#include "slurm/sbatch.hpp"

#include <fmt/format.h>

#include <cctype>

#include "slurm/lines.hpp"
#include "slurm/tool.hpp"

namespace pathmill::slurm {
namespace {

// A task needs seconds to save. SLURM looks at time limits only twice a minute.
constexpr int warning_seconds = 60;

std::string log_pattern(const JobRequest& request) {
  std::string pattern;
  for (const char letter : request.log_folder.string()) pattern.append(letter == '%' ? 2 : 1, letter);
  return fmt::format("{}/{}", pattern,
                     log_name(request.stage, request.stage == Stage::solve ? "%A_%a" : "%j"));
}

// The merge waits for the tasks however they end, and checks the shards itself. It must anyway, since
// afterok is met by a failed job that SLURM has forgotten; and so it can follow an array whose failed
// tasks have been submitted again.
std::string dependency_option(const JobRequest& request) {
  std::string option = request.stage == Stage::merge ? "--dependency=afterany" : "--dependency=afterok";
  for (const std::string& id : request.after) option.append(1, ':').append(id);
  return option;
}

}  // namespace

std::vector<std::string> sbatch_words(const JobRequest& request) {
  // Of two equal options the later counts, so the user may override these and not those below.
  std::vector<std::string> words{"sbatch", "--job-name=pathmill-" + stage_name(request.stage), "--nodes=1",
                                 "--ntasks=1", "--requeue"};
  if (request.stage == Stage::solve) words.push_back(fmt::format("--signal=B:USR1@{}", warning_seconds));
  words.insert(words.end(), request.user_options.begin(), request.user_options.end());
  words.insert(words.end(), {"--parsable", "--kill-on-invalid-dep=yes", "--open-mode=append",
                             "--output=" + log_pattern(request)});
  if (request.stage == Stage::solve) {
    words.push_back("--array=" + request.tasks);
    if (request.throttle > 0) words.back() += fmt::format("%{}", request.throttle);
  }
  if (!request.after.empty()) words.push_back(dependency_option(request));
  words.push_back(request.script.string());
  words.insert(words.end(), request.arguments.begin(), request.arguments.end());
  return words;
}

JobId submit(const JobRequest& request) {
  const std::string reply = run_tool(sbatch_words(request));
  // A site's wrapper may print lines of its own.
  for (const std::string& line : split(reply, '\n')) {
    const std::vector<std::string> fields = split(line, ';');
    if (fields.empty() || fields[0].empty() || fields[0].find_first_not_of("0123456789") != std::string::npos)
      continue;
    return {fields[0], fields.size() > 1 ? fields[1] : ""};
  }
  throw SlurmError(fmt::format("sbatch gave no job id, but '{}'. Check the options for it.", reply));
}

std::string log_name(Stage stage, const std::string& full_id) {
  return fmt::format("{}-{}.log", stage_name(stage), full_id);
}

std::optional<std::string> reserved_option_in(const std::vector<std::string>& options) {
  for (const std::string& option : options) {
    const std::string name = option.substr(0, option.starts_with("--") ? option.find('=') : 2);
    for (const char* reserved :
         {"-a", "--array", "-o", "--output", "-e", "--error", "-W", "--wait", "--wrap", "--test-only"}) {
      if (name == reserved) return name;
    }
  }
  return std::nullopt;
}

// A backslash turns off the patterns in a log's name, and a line break would cut squeue's listing.
bool can_hold_logs(const std::filesystem::path& folder) {
  return folder.string().find_first_of("\\\n") == std::string::npos;
}

}  // namespace pathmill::slurm
