// What a reader tells open_table about the table that it expects.
#pragma once

#include <string>
#include <vector>

#include "io/tables/column_names.hpp"
#include "io/tables/text_options.hpp"

namespace pathmill {

// What the caller knows about a table that it opens.
struct TableHints {
  char delimiter = 0;
  std::vector<std::string> columns = {};  // the names, if the table has no header
  std::vector<ColumnRoles::Pair> roles = {};
  Encodings encoding = {};
  TablesInMemory in_memory = {};
  std::vector<std::string> ignored = {};
};

inline TableHints table_hints(const TextOptions& text, const ColumnRoles* roles = nullptr) {
  return {text.delimiter,
          {},
          roles != nullptr ? roles->pairs : std::vector<ColumnRoles::Pair>(),
          text.encoding,
          text.in_memory,
          text.ignored};
}

// For a file that a format brings along, such as GMNS's config.csv, which --delimiter and --column are not
// for.
inline TableHints companion_hints(const TextOptions& text) {
  return {.encoding = text.encoding, .ignored = text.ignored};
}

}  // namespace pathmill
