#include "cli/cluster/failed_attempt.hpp"

#include <absl/time/time.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "cli/cluster/record.hpp"
#include "io/files/errors.hpp"

namespace pathmill {
namespace {

std::filesystem::path note_of(const WorkFolder& work) { return work.root() / "failed"; }

// For a command line that could not be parsed: its output, and every other word as an operand.
Arguments guessed_arguments(const std::vector<std::string>& words) {
  Arguments guess;
  guess.words = words;
  for (std::size_t at = 1; at < words.size() && words[at] != "--"; ++at) {
    if ((words[at] == "-o" || words[at] == "--output") && at + 1 < words.size()) {
      guess.values["output"] = {words[++at]};
    } else if (words[at].starts_with("--output=")) {
      guess.values["output"] = {words[at].substr(words[at].find('=') + 1)};
    } else {
      guess.operands.push_back(words[at]);
    }
  }
  return guess;
}

// Without older results nothing can be mistaken, and a failed command then leaves no trace.
bool has_older_results(const Arguments& arguments, const WorkFolder& work) {
  std::error_code ignored;
  const auto is_the_output = [&](const std::string& input) {
    return std::filesystem::equivalent(input, work.output(), ignored);
  };
  if (std::any_of(arguments.operands.begin(), arguments.operands.end(), is_the_output)) return false;
  const std::vector<std::filesystem::path> entries = entries_of(work.root());
  return std::filesystem::is_regular_file(work.output(), ignored) ||
         std::filesystem::is_regular_file(work.output() / "report.html", ignored) ||
         std::any_of(entries.begin(), entries.end(),
                     [](const auto& entry) { return entry.extension() == ".h5" && shard_named(entry); });
}

void note_failure(const Arguments& arguments, const std::exception& error) {
  const WorkFolder work(arguments.text(arguments.has("flows") ? "flows" : "output"));
  if (work.output().empty() || !has_older_results(arguments, work)) return;
  try {
    make_folder(work.root());
    restrict_work_folder(work);
    write_entries(note_of(work),
                  {{"command", arguments.command_line},
                   {"shard", arguments.text("shard")},
                   {"refused", dynamic_cast<const InputError*>(&error) != nullptr ? "yes" : "no"},
                   {"error", error.what()}});
  } catch (const IoError&) {
    ::rmdir(work.root().c_str());  // the command's own error matters more
  }
}

// A shard's failure is made good only by that shard, or by a fresh start.
void clear_failure(const Arguments& arguments) {
  const WorkFolder work(arguments.text(arguments.has("flows") ? "flows" : "output"));
  const bool is_fresh_start = !arguments.has("shard") && arguments.words.front() != "merge";
  if (!is_fresh_start && value_in(read_entries(note_of(work)), "shard") != arguments.text("shard")) return;
  if (::unlink(note_of(work).c_str()) == 0) ::rmdir(work.root().c_str());
}

}  // namespace

ExitCode noting_failure(const std::vector<std::string>& words, const std::function<Arguments()>& parse,
                        const std::function<ExitCode(const Arguments&)>& run) {
  Arguments arguments = guessed_arguments(words);
  const auto is_an_attempt = [&] {
    const std::string& name = words.front();
    return (name == "run" || name == "matrix" || name == "trace" || name == "assign" || name == "merge" ||
            name == "submit") &&
           !arguments.has("help") && !arguments.has("dry-run") && !arguments.has("submission");
  };
  try {
    arguments = parse();
    const ExitCode code = run(arguments);
    if (is_an_attempt()) clear_failure(arguments);
    return code;
  } catch (const std::exception& error) {
    if (is_an_attempt()) note_failure(arguments, error);
    throw;
  }
}

std::optional<FailedAttempt> last_failed_attempt(const WorkFolder& work) {
  const Entries entries = read_entries(note_of(work));
  if (entries.empty()) return std::nullopt;
  return FailedAttempt{value_in(entries, "command"), value_in(entries, "error"),
                       time_of_writing(note_of(work)), value_in(entries, "refused") == "yes"};
}

std::string time_of_writing(const std::filesystem::path& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0) return "";
  return absl::FormatTime("%Y-%m-%dT%H:%M:%SZ", absl::FromTimeT(status.st_mtime), absl::UTCTimeZone());
}

}  // namespace pathmill
