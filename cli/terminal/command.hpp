// What a command declares about itself. Parsing, --help and the man page all follow from it.
#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "options/arguments.hpp"
#include "options/option.hpp"

namespace pathmill {

enum class ExitCode : int {
  finished = 0,
  failed = 1,
  refused = 2,
  unsettled_rows = 3,
  stopped = 75,  // EX_TEMPFAIL
};

inline constexpr std::size_t any_number = std::numeric_limits<std::size_t>::max();

// Every command also takes --help, --quiet and --config.
struct Command {
  std::string name;
  std::string usage;    // what follows the name
  std::string summary;  // one line
  std::size_t least_operands = 0;
  std::size_t most_operands = 0;
  std::vector<OptionGroup> groups;
  std::vector<std::string> examples;  // each without the leading "pathmill"
  std::function<ExitCode(const Arguments&)> run = {};
  bool passes_on_the_rest = false;  // words after "--" are for another program, and are no operands

  std::vector<Option> options() const;  // with those of every command
  std::optional<Option> find_option(const std::string& long_name) const;
};

OptionGroup common_options();

// `words` starts with the command's name. `all` tells which keys a --config file may hold.
Arguments parse_arguments(const Command& command, std::span<const Command> all,
                          const std::vector<std::string>& words);

}  // namespace pathmill
