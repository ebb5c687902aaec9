// How an option is declared. The command, Python and C++ all read options from these declarations.
#pragma once

#include <string>
#include <vector>

namespace pathmill {

struct Option {
  std::string name;   // without dashes; "output,o" adds a short form
  std::string value;  // what --help calls the value; empty for a flag
  std::string help;
  bool is_repeatable = false;

  std::string long_name() const { return name.substr(0, name.find(',')); }
};

struct OptionGroup {
  std::string title;
  std::vector<Option> options;
};

}  // namespace pathmill
