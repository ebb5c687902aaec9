// Tells from the first lines of a text how its table is laid out.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/tables/formats/text/record_splitter.hpp"
#include "io/tables/table_hints.hpp"

namespace pathmill {

struct TextLayout {
  Syntax syntax;
  Dialect dialect = Dialect::plain;
  std::vector<std::string> header;  // empty if there is none
  std::size_t width = 0;
  std::size_t first_line = 1;  // of the data
  std::size_t title_lines = 0;
  std::vector<std::string> preamble;
  std::vector<bool> holds_numbers;  // for each cell of the first row

  // Whether a marked line, which starts with # or % and no space, is a row and not a comment.
  bool is_row(const std::vector<std::string_view>& cells) const;
};

TextLayout find_layout(std::string_view sample, bool is_whole, const TableHints& hints);

// The words of KONECT's first line, such as "sym" and "unweighted". None for another file.
std::vector<std::string> konect_words(const std::vector<std::string>& preamble);

}  // namespace pathmill
