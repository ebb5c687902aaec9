// The commands that only make, read or convert files. The command line and Python run the same code.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "options/arguments.hpp"
#include "pipeline/engine/observer.hpp"

namespace pathmill {

struct ToolResult {
  std::string text = {};                 // what was asked for, if that is no file
  std::vector<std::string> faults = {};  // that a check has found; the last sums them up
};

// The members are those of a Command.
struct Tool {
  std::string name;
  std::string usage;
  std::string summary;
  std::size_t least_operands = 0;
  std::size_t most_operands = 0;
  std::vector<OptionGroup> groups;
  std::vector<std::string> examples;
  ToolResult (*run)(const Arguments&, Observer&) = nullptr;
};

Tool verify_tool();
Tool export_tool();
Tool report_tool();
Tool info_tool();
Tool generate_tool();

inline std::vector<Tool> all_tools() {
  return {verify_tool(), export_tool(), report_tool(), info_tool(), generate_tool()};
}

}  // namespace pathmill
