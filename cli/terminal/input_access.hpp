// What the files that a command reads grant to others. Its outputs from contacts grant no more.
#pragma once

#include "io/files/permissions.hpp"
#include "io/tables/table_path.hpp"
#include "options/arguments.hpp"

namespace pathmill {

// Every word that names a file counts, so that no new option can be forgotten.
inline FileAccess access_of_inputs(const Arguments& arguments) {
  std::vector<std::string> files = arguments.operands;
  for (const auto& [name, values] : arguments.values) {
    if (name != "output" && name != "summary") files.insert(files.end(), values.begin(), values.end());
  }
  for (std::string& file : files) file = split_table_path(file).file;
  return FileAccess::of_all(files);
}

}  // namespace pathmill
