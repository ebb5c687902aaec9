// Splits the name of a table into its file and its place within that file.
#pragma once

#include <string>

namespace pathmill {

// Where a table is. Users write FILE, `-` for standard input, or FILE:/PATH for a table inside an HDF5
// file or a member of an archive.
struct TablePath {
  std::string file;
  std::string inner;  // empty, or starting with a slash
};

TablePath split_table_path(const std::string& path);

}  // namespace pathmill
