#include "cli/terminal/config_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <optional>
#include <vector>

#include "cli/terminal/console.hpp"
#include "io/files/errors.hpp"
#include "io/tables/table.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

struct Setting {
  std::string key;  // with its section, as in run.threads
  std::string value;
};

// A # begins a comment unless it is within quotes or within a word, as in a road's name or a path.
std::string_view without_comment(std::string_view line) {
  for (std::size_t at = 0; at < line.size(); ++at) {
    const char before = at == 0 ? ' ' : line[at - 1];
    if (line[at] == '#' && (before == ' ' || before == '\t')) return line.substr(0, at);
    if (is_letter(before) || (line[at] != '"' && line[at] != '\'')) continue;
    if (const std::size_t end = line.find(line[at], at + 1); end != std::string_view::npos) at = end;
  }
  return line;
}

std::string without_enclosing_quotes(const std::string& value) {
  const bool is_quoted = value.size() >= 2 && (value.front() == '"' || value.front() == '\'') &&
                         value.find(value.front(), 1) == value.size() - 1;
  return is_quoted ? value.substr(1, value.size() - 2) : value;
}

std::vector<Setting> read_settings(const std::string& path) {
  std::ifstream file(path);
  if (!file || std::filesystem::is_directory(path)) {
    throw InputError(path + ": cannot read this --config file. Check its name and permissions.");
  }
  std::string text(std::istreambuf_iterator<char>(file), {});
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  std::replace(text.begin(), text.end(), '\r', '\n');
  std::vector<Setting> settings;
  std::string section;
  for (const std::string& whole_line : split_list(text, '\n')) {
    const std::string_view line = trimmed(without_comment(whole_line));
    const std::size_t sign = line.find('=');
    if (line.starts_with('[') && line.ends_with(']')) {
      section = std::string(trimmed(line.substr(1, line.size() - 2))) + ".";
    } else if (sign != std::string_view::npos) {
      settings.push_back({section + std::string(trimmed(line.substr(0, sign))),
                          without_enclosing_quotes(std::string(trimmed(line.substr(sign + 1))))});
    } else if (!line.empty()) {
      throw InputError(fmt::format("{}: {} is no setting. Write each as 'name = value', in UTF-8.", path,
                                   in_quotes(line)));
    }
  }
  return settings;
}

bool names_a_file(const Option& option) {
  return option.value.starts_with("FILE") ||
         is_one_of(option.value, "FOLDER NETWORK QUERIES ANSWERS INDEX CASES");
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

// Where an option may be repeated, a second place that gives it could add to the file's values or replace
// them. That is settled here if it has one meaning, or changes no answer.
void combine_values(const std::string& path, const Option& option, const std::vector<std::string>& overridden,
                    std::vector<std::string>& values) {
  const std::string name = option.long_name();
  if (name.starts_with("sbatch")) return;
  const bool are_pairs = option.value.find('=') != std::string::npos;
  const auto key_of = [&](const std::string& value) {
    return are_pairs ? lower_case(trimmed(value.substr(0, value.find('=')))) : value;
  };
  std::vector<std::string> others;
  for (const std::string& value : overridden) {
    const auto restates = [&](const std::string& given) { return key_of(given) == key_of(value); };
    const bool is_list = are_pairs && value.find(',') != std::string::npos;  // of which a later pair wins
    if (!value.empty() && (is_list || std::none_of(values.begin(), values.end(), restates)))
      others.push_back(value);
  }
  if (others.empty() || values == std::vector<std::string>{""}) return;
  if (!are_pairs && option.value != "COLUMNS") {
    throw InputError(
        fmt::format("{}: '{}' = {} stands beside another --{}, which may add to it or replace it. Give "
                    "all that count in one place.",
                    path, name, listed(others), name));
  }
  values.insert(values.begin(), others.begin(), others.end());
}

}  // namespace

void refuse_second_file(const Option& option, const std::string& first, const std::string& second) {
  if (!names_a_file(option) || first == second) return;
  // Scripts override a wrapper's output this way, and no input is lost by it.
  if (option.long_name() == "output")
    return Console(Arguments()).warn(fmt::format("-o is given twice, so {} is not written", first));
  throw InputError(fmt::format("--{} is given twice, as {} and as {}, and takes one file. Leave one out.",
                               option.long_name(), first, second));
}

void add_config(const Command& command, std::span<const Command> all, Arguments& arguments) {
  const std::string path = arguments.text("config");
  Arguments general;
  Arguments own;
  for (const Setting& setting : read_settings(path)) {
    const std::string key = lower_case(setting.key);
    const std::size_t dot = key.find('.');
    const std::string section = dot == std::string::npos ? "" : key.substr(0, dot);
    std::string name = key.substr(dot + 1);
    std::replace(name.begin(), name.end(), '_', '-');
    const auto is_reached = [&](const Command& some) {
      return (section.empty() || section == some.name) && some.find_option(name);
    };
    if (std::none_of(all.begin(), all.end(), is_reached)) {
      throw InputError(fmt::format("{}: '{}' is no option. See 'pathmill {} --help' for their names.", path,
                                   setting.key, command.name));
    }
    if (is_reached(command))
      add_setting(path, command.find_option(name).value(), setting.value, section.empty() ? general : own);
  }
  for (Arguments* const settings : {&own, &general}) {
    arguments.values.merge(settings->values);
    // What the merge has left behind is given twice.
    for (const auto& [name, values] : settings->values) {
      const Option option = command.find_option(name).value();
      if (option.is_repeatable) combine_values(path, option, values, arguments.values[name]);
    }
  }
}

}  // namespace pathmill
