#include "io/tables/formats/text/record_splitter.hpp"

#include <algorithm>

#include "io/tables/cells/csv_cell.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

bool is_line_end(char letter) { return letter == '\n' || letter == '\r'; }

std::string_view bare_cell(const char* first, const char* last) {
  std::string_view cell(first, static_cast<std::size_t>(last - first));
  if (cell.empty() || (is_digit(cell.front()) && is_digit(cell.back()))) return cell;
  cell = trimmed(cell);
  return is_missing_word(cell) ? std::string_view() : without_formula_guard(cell);
}

}  // namespace

RecordSplitter::RecordSplitter(Syntax syntax) : syntax_(syntax) {
  const auto mark = [&](char letter) { ends_cell_[static_cast<unsigned char>(letter)] = true; };
  for (const char letter : {'\n', '\r', syntax.delimiter}) mark(letter);
  if (syntax.delimiter == ' ') mark('\t');
  if (syntax.ends_with_semicolon) mark(';');
}

void RecordSplitter::feed(std::string_view text, bool is_last) {
  at_ = text.data();
  end_ = at_ + text.size();
  is_last_ = is_last;
  unescaped_.clear();
}

bool RecordSplitter::is_comment() const {
  if (is_digit(*at_)) return false;
  const std::string_view rest = trimmed({at_, std::min<std::size_t>(unused_bytes(), 32)});
  if (rest.starts_with("```")) return true;
  if (rest.empty() || syntax_.comments.find(rest[0]) == std::string_view::npos) return false;
  return !is_spreadsheet_error(rest.substr(0, rest.find_first_of(",;| \t\r\n")));
}

// People leave a space after the mark of a comment, or draw a line with it.
bool RecordSplitter::may_be_marked_row() const {
  const std::string_view rest = trimmed({at_, std::min<std::size_t>(unused_bytes(), 32)});
  return syntax_.has_marked_rows && rest.size() > 1 &&
         (is_digit(rest[1]) || is_letter(rest[1]) || (rest[1] & 0x80) != 0 ||
          (rest[1] == syntax_.delimiter && rest[1] != ' ' && rest[1] != '\t'));
}

const char* RecordSplitter::line_end(const char* at) const { return std::find_if(at, end_, is_line_end); }

// `at` is just past the opening quote. Returns the place past the closing one, or null if there is none.
const char* RecordSplitter::read_quoted(const char* at, std::string_view& cell, std::size_t& inner_lines) {
  const char* const first = at;
  bool has_escapes = false;
  for (;; ++at) {
    if (at == end_) return nullptr;
    if (*at == '\n') ++inner_lines;
    if (*at != '"') continue;
    if (at + 1 == end_ || at[1] != '"') break;
    has_escapes = true;
    ++at;
  }
  cell = {first, static_cast<std::size_t>(at - first)};
  if (has_escapes) {
    std::string& plain = unescaped_.emplace_back();
    for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2U : 1U) plain += cell[i];
    cell = plain;
  }
  cell = without_formula_guard(cell);
  return at + 1;
}

// Returns where the record's last line ends.
const char* RecordSplitter::split_cells(Record& record, std::size_t& inner_lines) {
  const bool has_runs = syntax_.delimiter == ' ';
  const auto ends_cell = [&](const char* at) {
    return at == end_ || ends_cell_[static_cast<unsigned char>(*at)];
  };
  for (const char* at = at_;; ++at) {
    while (at != end_ && is_padding(*at)) ++at;
    if (has_runs && ends_cell(at)) return line_end(at);
    if (at != end_ && *at == '"') {
      at = read_quoted(at + 1, record.cells.emplace_back(), inner_lines);
      while (at != nullptr && !ends_cell(at) && is_padding(*at)) ++at;
      if (at == nullptr || !ends_cell(at)) {
        record.sort = Record::Sort::bad_quotes;
        inner_lines = 0;
        return at == nullptr && !is_last_ ? end_ : line_end(at_);
      }
      if (!record.cells.back().empty()) record.sort = Record::Sort::row;
    } else {
      const char* const first = at;
      while (!ends_cell(at)) ++at;
      record.cells.push_back(bare_cell(first, at));
      if (at != first) record.sort = Record::Sort::row;
    }
    if (at == end_ || is_line_end(*at)) return at;
    if (syntax_.ends_with_semicolon && *at == ';') return line_end(at);
  }
}

bool RecordSplitter::next(Record& record) {
  if (at_ == end_) return false;
  record.cells.clear();
  record.sort = is_comment() ? Record::Sort::comment : Record::Sort::empty;
  record.is_marked = record.sort == Record::Sort::comment && may_be_marked_row();
  if (record.is_marked) record.sort = Record::Sort::empty;
  std::size_t inner_lines = 0;
  const char* at = record.sort == Record::Sort::comment ? line_end(at_) : split_cells(record, inner_lines);
  if (!is_last_ && (at == end_ || (*at == '\r' && at + 1 == end_))) return false;
  if (record.is_marked && record.sort != Record::Sort::row) record.sort = Record::Sort::comment;
  record.text = {at_, static_cast<std::size_t>(at - at_)};
  record.line = line_;
  line_ += inner_lines + 1;
  if (at != end_) at += *at == '\r' && at + 1 != end_ && at[1] == '\n' ? 2 : 1;
  at_ = at;
  return true;
}

}  // namespace pathmill
