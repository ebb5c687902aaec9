#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <filesystem>
#include <fstream>
#include <map>
#include <set>
#include <sstream>

#include "cli/terminal/command.hpp"
#include "cli/terminal/console.hpp"
#include "io/files/errors.hpp"
#include "io/tables/words.hpp"
#include "slurm/shell_words.hpp"

namespace pathmill {
namespace {

namespace po = boost::program_options;

std::vector<Option> options_of(const Command& command) {
  std::vector<Option> options = common_options().options;
  for (const OptionGroup& group : command.groups) {
    options.insert(options.end(), group.options.begin(), group.options.end());
  }
  return options;
}

std::optional<Option> find_option(const Command& command, const std::string& name) {
  for (const Option& option : options_of(command)) {
    if (option.long_name() == name) return option;
  }
  return std::nullopt;
}

std::vector<po::option> split_words(const Command& command, const std::vector<std::string>& words) {
  po::options_description known;
  for (const Option& option : options_of(command)) {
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

std::vector<po::option> read_settings(const std::string& path) {
  std::ifstream file(path);
  if (!file || std::filesystem::is_directory(path)) {
    throw InputError(path + ": cannot read this --config file. Check its name and permissions.");
  }
  std::string text(std::istreambuf_iterator<char>(file), {});
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  std::replace(text.begin(), text.end(), '\r', '\n');
  std::istringstream lines(text);
  try {
    return po::parse_config_file(lines, po::options_description(), true).options;
  } catch (const po::error& error) {
    throw InputError(fmt::format("{}: {}. Write each setting as 'name = value'.", path, error.what()));
  }
}

std::string without_enclosing_quotes(const std::string& value) {
  const bool is_quoted = value.size() >= 2 && (value.front() == '"' || value.front() == '\'') &&
                         value.find(value.front(), 1) == value.size() - 1;
  return is_quoted ? value.substr(1, value.size() - 2) : value;
}

bool names_a_file(const Option& option) {
  return option.value.starts_with("FILE") ||
         is_one_of(option.value, "FOLDER NETWORK QUERIES ANSWERS INDEX CASES");
}

void refuse_second_file(const Option& option, const std::string& first, const std::string& second) {
  if (!names_a_file(option) || first == second) return;
  // Scripts override a wrapper's output this way, and no input is lost by it.
  if (option.long_name() == "output")
    return Console(Arguments()).warn(fmt::format("-o is given twice, so {} is not written", first));
  throw InputError(fmt::format("--{} is given twice, as {} and as {}, and takes one file. Leave one out.",
                               option.long_name(), first, second));
}

void add_setting(const std::string& path, const Option& option, const std::string& value, Arguments& into) {
  const std::string name = option.long_name();
  if (!option.value.empty()) {
    if (into.has(name) && !option.is_repeatable) refuse_second_file(option, into.values[name].back(), value);
    into.values[name].push_back(value);
  } else if (value.empty() || is_one_of(lower_case(value), "true yes on 1")) {
    into.values[name];
  } else if (!is_one_of(lower_case(value), "false no off 0")) {
    throw InputError(fmt::format("{}: {} cannot be '{}'. Give true or false.", path, name, value));
  }
}

// A file written for 1.0.0 must keep its meaning, so its keys do not reach the commands that gained them
// later.
bool needs_a_section(const std::string& key, const std::string& command) {
  static const std::map<std::string, std::set<std::string>> released_with{{"minimise", {"matrix", "submit"}},
                                                                          {"flows", {"export"}},
                                                                          {"people", {"generate"}},
                                                                          {"seed", {"generate"}}};
  if (key == "arrive-by") return command == "matrix";
  return released_with.contains(key) && !released_with.at(key).contains(command);
}

// A setting reaches every command that has the option; one under [name] reaches that command alone.
void add_config(const Command& command, std::span<const Command> all, Arguments& arguments) {
  const std::string path = arguments.text("config");
  Arguments general;
  Arguments own;
  std::set<std::string> withheld;
  for (const po::option& setting : read_settings(path)) {
    const std::string key = lower_case(setting.string_key);
    const std::size_t dot = key.find('.');
    const std::string section = dot == std::string::npos ? "" : key.substr(0, dot);
    std::string name = key.substr(dot + 1);
    std::replace(name.begin(), name.end(), '_', '-');
    const auto is_reached = [&](const Command& some) {
      return (section.empty() || section == some.name) && find_option(some, name);
    };
    if (std::none_of(all.begin(), all.end(), is_reached)) {
      throw InputError(fmt::format("{}: '{}' is no option. See 'pathmill {} --help' for their names.", path,
                                   setting.string_key, command.name));
    }
    const std::optional<Option> option = find_option(command, name);
    if (!option || !is_reached(command)) continue;
    if (section.empty() && needs_a_section(name, command.name)) {
      withheld.insert(name);
    } else {
      add_setting(path, *option, without_enclosing_quotes(setting.value.front()),
                  section.empty() ? general : own);
    }
  }
  arguments.values.merge(own.values);
  arguments.values.merge(general.values);
  // What is left in them has been overridden.
  for (const Arguments* const overridden : {&own, &general}) {
    for (const auto& [name, values] : overridden->values) {
      const std::optional<Option> option = find_option(command, name);
      if (!option || !option->is_repeatable || values == arguments.values[name]) continue;
      Console(arguments).warn(fmt::format("{}: '{}' = {} is not used, since another --{} replaces it", path,
                                          name, listed(values), name));
    }
  }
  for (const std::string& name : withheld) {
    if (arguments.has(name)) continue;
    Console(arguments).note(fmt::format("{0}: '{1}' is not used, since it reaches {2} only under [{2}]", path,
                                        name, command.name));
  }
}

}  // namespace

Arguments parse_arguments(const Command& command, std::span<const Command> all,
                          const std::vector<std::string>& words) {
  Arguments arguments;
  arguments.words = words;
  arguments.command_line = "pathmill " + slurm::shell_line(words);
  const auto own_end = command.passes_on_the_rest ? std::find(words.begin(), words.end(), "--") : words.end();
  if (own_end != words.end()) arguments.passed_on.assign(own_end + 1, words.end());
  for (const po::option& given : split_words(command, {words.begin() + 1, own_end})) {
    const std::optional<Option> option = find_option(command, given.string_key);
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
