#include "cli/terminal/help.hpp"

#include <absl/strings/str_replace.h>
#include <fmt/format.h>

#include <boost/program_options/options_description.hpp>
#include <sstream>

#include "pipeline/version.hpp"

namespace pathmill {
namespace {

std::string group_lines(const OptionGroup& group) {
  constexpr unsigned line_length = 100;
  constexpr unsigned text_column = 32;
  boost::program_options::options_description table(group.title, line_length, line_length - text_column - 1);
  for (const Option& option : group.options) {
    auto* const value = boost::program_options::value<std::string>()->value_name(option.value);
    table.add_options()(option.name.c_str(), option.value.empty() ? value->zero_tokens() : value,
                        (option.help + (option.is_repeatable ? "; may be repeated" : "")).c_str());
  }
  std::ostringstream lines;
  table.print(lines, text_column);
  return "\n" + absl::StrReplaceAll(lines.str(), {{" \n", "\n"}});
}

}  // namespace

OptionGroup common_options() {
  return {"Every command",
          {{"config", "FILE", "read options from lines of 'name = value'; the command line wins"},
           {"quiet,q", "", "print only warnings and errors"},
           {"help,h", "", "show this text"}}};
}

std::string program_help(std::span<const Command> commands) {
  std::string text =
      "Usage: pathmill COMMAND ...\n  or:  pathmill COMMAND --help\n  or:  pathmill --help-all | "
      "--version\n\n"
      "pathmill answers batches of path queries on large networks.\n\nCommands:\n";
  for (const Command& command : commands) text += fmt::format("  {:10}{}\n", command.name, command.summary);
  return text + fmt::format("\nExample:\n  pathmill {}\n", commands.front().examples.front()) +
         "\nExit codes: 0 finished, 1 failed, 2 refused an argument or an input, 3 every row invalid (or,\n"
         "under --strict, any invalid or undecided), 75 stopped by a signal with its progress saved.\n";
}

std::string command_help(const Command& command) {
  std::string text =
      fmt::format("Usage: pathmill {} {}\n\n{}\n", command.name, command.usage, command.summary);
  for (const OptionGroup& group : command.groups) text += group_lines(group);
  text += group_lines(common_options());
  text += command.examples.size() == 1 ? "\nExample:\n" : "\nExamples:\n";
  for (const std::string& example : command.examples) text += fmt::format("  pathmill {}\n", example);
  return text;
}

std::string all_help(std::span<const Command> commands) {
  std::string text = program_help(commands);
  for (const Command& command : commands)
    text += fmt::format("\n*pathmill {}*\n\n{}", command.name, command_help(command));
  return text;
}

std::string manual_page(std::span<const Command> commands) {
  return ".TH PATHMILL 1\n.nf\n" + absl::StrReplaceAll(all_help(commands), {{"\\", "\\e"}, {"-", "\\-"}});
}

}  // namespace pathmill
