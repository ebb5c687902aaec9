// Finds the command, parses its options, runs it, and turns errors into exit codes.
#include <fmt/format.h>
#include <sys/resource.h>

#include <csignal>
#include <exception>

#include "cli/cluster/failed_attempt.hpp"
#include "cli/commands/commands.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/help.hpp"
#include "cli/terminal/input_access.hpp"
#include "cli/terminal/summary_file.hpp"
#include "io/files/errors.hpp"
#include "pipeline/version.hpp"

namespace pathmill {
namespace {

ExitCode show(std::string_view text) {
  write_to_stdout(text);
  return ExitCode::finished;
}

// No option is read yet, since a bad one must be recorded. So every word counts as the name of a file.
void open_summary(const Arguments& arguments) {
  std::vector<std::filesystem::path> others(arguments.operands.begin(), arguments.operands.end());
  for (const auto& [name, values] : arguments.values) {
    if (name != "summary") others.insert(others.end(), values.begin(), values.end());
  }
  std::erase(others, "");
  summary_file::open(arguments.required_text("summary"), others);
}

ExitCode dispatch(std::vector<std::string> words) {
  const std::vector<Command> commands = all_commands();
  if (words.empty()) {
    write_to_stderr(program_help(commands));
    return ExitCode::refused;
  }
  if (words[0] == "--version") return show(fmt::format("pathmill {}\n", program_version()));
  if (words[0] == "--help-all") return show(all_help(commands));
  if (words[0] == "--manual") return show(manual_page(commands));
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    if (words.size() == 1) return show(program_help(commands));
    words = {words[1], "--help"};
  }
  for (const Command& command : commands) {
    if (command.name != words[0]) continue;
    const auto run = [&](const Arguments& arguments) {
      if (arguments.has("help")) return show(command_help(command));
      guard_personal_data(access_of_inputs(arguments));
      if (arguments.has("summary")) open_summary(arguments);
      return command.run(arguments);
    };
    const auto parse = [&] {
      try {
        return parse_arguments(command, commands, words);
      } catch (const InputError&) {
        summary_file::open_if_named_in(words);
        throw;
      }
    };
    return noting_failure(words, parse, run);
  }
  throw InputError(fmt::format("'{}' is no command. See 'pathmill --help'.", words[0]));
}

// A merge holds every shard open, which the usual soft limit of 1,024 files may not allow.
void allow_many_open_files() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace
}  // namespace pathmill

int main(int argc, char** argv) {
  // A file-size limit or a closed pipe then fails one write, and does not kill the process.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
  pathmill::allow_many_open_files();
  try {
    return static_cast<int>(pathmill::summary_file::close(pathmill::dispatch({argv + 1, argv + argc})));
  } catch (const std::exception&) {
    return static_cast<int>(pathmill::summary_file::close(pathmill::complain(std::current_exception())));
  }
}
