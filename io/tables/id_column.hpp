// A column of the user's ids, in the form in which networks store and hash them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/tables/text_column.hpp"

namespace pathmill {

enum class IdForm : std::uint8_t {
  integer,
  unsigned_integer,  // some id is 2^63 or more; `integers` holds the bits
  text,
};

// Ids as the user wrote them. A blank cell holds -1, or the empty text.
struct IdColumn {
  IdForm form = IdForm::integer;
  std::vector<std::int64_t> integers;
  TextColumn texts;
  std::vector<bool> blanks;  // empty if no cell is blank

  bool is_text() const { return form == IdForm::text; }
  std::size_t size() const { return is_text() ? texts.size() : integers.size(); }
  bool empty() const { return size() == 0; }
  bool is_blank(std::size_t row) const { return !blanks.empty() && blanks[row]; }

  // The id spelled out, whatever the form. Empty for a blank cell.
  std::string text(std::size_t row) const {
    if (is_blank(row)) return {};
    if (is_text()) return std::string(texts[row]);
    if (form == IdForm::integer) return std::to_string(integers[row]);
    return std::to_string(static_cast<std::uint64_t>(integers[row]));
  }

  bool operator==(const IdColumn&) const = default;
};

}  // namespace pathmill
