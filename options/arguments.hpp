// The options that a user gave, by name, and the readers of their values.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/text_options.hpp"
#include "options/option.hpp"

namespace pathmill {

// A parsed command line. Options go by their long names. A value that does not fit throws InputError.
class Arguments {
 public:
  std::vector<std::string> words;  // as typed, from the command's name on
  std::string command_line;        // the whole command, ready to paste into a shell
  std::vector<std::string> operands;
  std::vector<std::string> passed_on;                      // what follows "--"
  std::map<std::string, std::vector<std::string>> values;  // with those of --config; none for a flag
  // In a program's call: its tables, and that the process is not ours to set up.
  TablesInMemory tables;
  bool is_guest = false;

  bool has(const std::string& name) const { return values.contains(name); }
  std::string text(const std::string& name) const;  // empty if not given
  std::string required_text(const std::string& name) const;
  std::vector<std::string> texts(const std::string& name) const;
  std::vector<std::string> list(const std::string& name) const;  // all values, split at commas

  std::optional<double> number(const std::string& name, double least) const;
  std::optional<std::uint64_t> count(const std::string& name, std::uint64_t least = 0) const;  // 5000, 1e9
  std::optional<std::uint64_t> bytes(const std::string& name) const;                           // 512M, 1.5G
  std::optional<double> seconds(const std::string& name) const;                                // 90, 10min
  // The position of the value among `names`.
  std::optional<std::size_t> choice(const std::string& name, std::span<const std::string_view> names) const;
  // Whether the first of two opposite flags is given. Nothing if neither is.
  std::optional<bool> either_flag(const std::string& one, const std::string& other) const;

  [[noreturn]] void refuse(const std::string& name, std::string_view expected) const;

  // The given options of `group`, as words that give them again.
  std::vector<std::string> words_for(const OptionGroup& group) const;
};

}  // namespace pathmill
