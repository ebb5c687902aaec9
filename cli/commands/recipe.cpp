#include "cli/commands/recipe.hpp"

#include <algorithm>
#include <memory>

#include "cli/commands/commands.hpp"
#include "cli/terminal/input_access.hpp"
#include "io/files/errors.hpp"
#include "slurm/shell_words.hpp"

namespace pathmill {
namespace {

enum RecipePart : std::size_t { recipe_folder, recipe_shown_command, recipe_output_option, recipe_words };

// A report shows it, and must read as that of one run.
std::string command_without_shard(const std::vector<std::string>& typed) {
  std::vector<std::string> words{"pathmill"};
  for (std::size_t at = 0; at < typed.size(); ++at) {
    if (typed[at] == "--shard") {
      ++at;
    } else if (!typed[at].starts_with("--shard=")) {
      words.push_back(typed[at]);
    }
  }
  return slurm::shell_line(words);
}

}  // namespace

std::vector<std::string> words_for_command(const Command& command, const Arguments& arguments,
                                           const std::vector<std::string>& left_out) {
  std::vector<std::string> words{command.name};
  for (const std::string& operand : arguments.operands)
    words.push_back(operand.starts_with('-') ? "./" + operand : operand);
  for (OptionGroup group : command.groups) {
    std::erase_if(group.options, [&](const Option& option) {
      return std::find(left_out.begin(), left_out.end(), option.long_name()) != left_out.end();
    });
    for (std::string& word : arguments.words_for(group)) words.push_back(std::move(word));
  }
  return words;
}

std::string recipe_of(const Command& command, const Arguments& arguments, const std::string& output_option) {
  std::vector<std::string> words = words_for_command(
      command, arguments, {"output", output_option, "shard", "summary", "time-limit", "memory", "threads"});
  words.insert(words.begin(), {std::filesystem::current_path().string(),
                               command_without_shard(arguments.words), output_option});
  return slurm::shell_line(words);
}

ExitCode follow_recipe(const std::string& recipe, const std::vector<std::filesystem::path>& shards,
                       const std::filesystem::path& output, bool is_quiet) {
  const std::vector<std::string> parts = slurm::split_shell_line(recipe).value_or(std::vector<std::string>());
  const std::vector<Command> commands = all_commands();
  const auto command = std::find_if(commands.begin(), commands.end(), [&](const Command& one) {
    return parts.size() > recipe_words && one.name == parts[recipe_words] &&
           (one.name == "trace" || one.name == "matrix");
  });
  if (command == commands.end())
    throw InputError(shards.front().string() +
                     " is damaged: it does not say how it was made. Compute it again.");
  Arguments arguments = parse_arguments(*command, commands, {parts.begin() + recipe_words, parts.end()});
  std::error_code ignored;
  const bool is_elsewhere = std::filesystem::is_directory(parts[recipe_folder], ignored) &&
                            !std::filesystem::equivalent(parts[recipe_folder], ".", ignored);
  const auto from_there = [&](const std::filesystem::path& path) {
    return (is_elsewhere ? std::filesystem::absolute(path) : path).string();
  };
  arguments.command_line = parts[recipe_shown_command];
  arguments.values.erase("output");
  arguments.values.erase("summary");
  arguments.values[parts[recipe_output_option] == "flows" ? "flows" : "output"] = {from_there(output)};
  arguments.values["strict"] = {};
  if (is_quiet) arguments.values["quiet"] = {};
  for (const std::filesystem::path& shard : shards)
    arguments.values["shards-to-join"].push_back(from_there(shard));

  const std::filesystem::path own_folder = std::filesystem::current_path();
  // The summary and the note of a failure are written later, by paths from the folder of the merge.
  const auto go_back = [](const std::filesystem::path* folder) {
    std::error_code lost;
    std::filesystem::current_path(*folder, lost);
  };
  const std::unique_ptr<const std::filesystem::path, decltype(go_back)> way_back(&own_folder, go_back);
  if (is_elsewhere) std::filesystem::current_path(parts[recipe_folder]);
  guard_personal_data(access_of_inputs(arguments));
  return command->run(arguments);
}

}  // namespace pathmill
