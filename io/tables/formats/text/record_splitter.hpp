// Cuts delimited text into rows and cells.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace pathmill {

struct Syntax {
  char delimiter = ',';              // a space stands for any run of spaces and tabs
  std::string_view comments = "#%";  // the letters that start a comment line
  bool ends_with_semicolon = false;  // as TNTP's rows do
  bool has_marked_rows = false;      // a line such as "#1001,a,c" is split, since it may be a row
};

// One line, or several if a quoted cell holds line ends.
struct Record {
  enum class Sort : std::uint8_t { row, empty, comment, bad_quotes };

  Sort sort = Sort::empty;
  bool is_marked = false;  // a row that starts as a comment does, which the caller must tell apart
  std::size_t line = 0;    // from 1
  std::string_view text;
  std::vector<std::string_view> cells;  // trimmed and unquoted; a bare NA is empty
};

// Cuts text into records as it arrives. Lines end with LF, CRLF or CR.
class RecordSplitter {
 public:
  explicit RecordSplitter(Syntax syntax);

  // `text` must start where the last record ended. Earlier records become invalid.
  void feed(std::string_view text, bool is_last);
  // False if no whole record is left.
  bool next(Record& record);

  std::size_t unused_bytes() const { return static_cast<std::size_t>(end_ - at_); }
  std::size_t line() const { return line_; }

 private:
  bool is_comment() const;
  bool may_be_marked_row() const;
  bool is_padding(char letter) const {
    return letter == ' ' || (letter == '\t' && syntax_.delimiter != '\t');
  }
  const char* line_end(const char* at) const;
  const char* split_cells(Record& record, std::size_t& inner_lines);
  const char* read_quoted(const char* at, std::string_view& cell, std::size_t& inner_lines);

  Syntax syntax_;
  std::array<bool, 256> ends_cell_{};
  const char* at_ = nullptr;
  const char* end_ = nullptr;
  bool is_last_ = false;
  std::size_t line_ = 1;
  std::deque<std::string> unescaped_;
};

}  // namespace pathmill
