// Splits a command line into operands and options.
#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include "cli/terminal/command.hpp"
#include "cli/terminal/config_file.hpp"
#include "io/files/errors.hpp"
#include "slurm/shell_words.hpp"

namespace pathmill {
namespace {

namespace po = boost::program_options;

std::vector<po::option> split_words(const Command& command, const std::vector<std::string>& words) {
  po::options_description known;
  for (const Option& option : command.options()) {
    known.add_options()(option.name.c_str(), new po::untyped_value(option.value.empty()), "");
  }
  // A guessed abbreviation would change its meaning when an option is added.
  const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
  try {
    return po::command_line_parser(words).options(known).style(style).run().options;
  } catch (const po::error& error) {
    throw InputError(fmt::format("{}. See 'pathmill {} --help'.", error.what(), command.name));
  }
}

}  // namespace

std::vector<Option> Command::options() const {
  std::vector<Option> all = common_options().options;
  for (const OptionGroup& group : groups) all.insert(all.end(), group.options.begin(), group.options.end());
  return all;
}

std::optional<Option> Command::find_option(const std::string& long_name) const {
  for (const Option& option : options()) {
    if (option.long_name() == long_name) return option;
  }
  return std::nullopt;
}

Arguments parse_arguments(const Command& command, std::span<const Command> all,
                          const std::vector<std::string>& words) {
  Arguments arguments;
  arguments.words = words;
  arguments.command_line = "pathmill " + slurm::shell_line(words);
  const auto own_end = command.passes_on_the_rest ? std::find(words.begin(), words.end(), "--") : words.end();
  if (own_end != words.end()) arguments.passed_on.assign(own_end + 1, words.end());
  for (const po::option& given : split_words(command, {words.begin() + 1, own_end})) {
    const std::optional<Option> option = command.find_option(given.string_key);
    std::vector<std::string>& values = option ? arguments.values[given.string_key] : arguments.operands;
    if (option && !option->is_repeatable) {
      if (!values.empty()) refuse_second_file(*option, values.back(), given.value.back());
      values.clear();  // the last one counts
    }
    values.insert(values.end(), given.value.begin(), given.value.end());
  }
  if (arguments.has("help")) return arguments;
  if (arguments.has("config")) add_config(command, all, arguments);
  const std::size_t count = arguments.operands.size();
  if (count < command.least_operands || count > command.most_operands) {
    throw InputError(fmt::format("too {} arguments. Usage: pathmill {} {}",
                                 count < command.least_operands ? "few" : "many", command.name,
                                 command.usage));
  }
  return arguments;
}

}  // namespace pathmill
