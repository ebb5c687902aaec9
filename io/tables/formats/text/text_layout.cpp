#include "io/tables/formats/text/text_layout.hpp"

#include <absl/strings/str_split.h>

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>

#include "io/tables/column_names.hpp"
#include "io/tables/header_row.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// The first lines, as one delimiter splits them.
struct Sample {
  char delimiter = ',';
  std::vector<SampleRow> rows;    // with the marked lines that are as wide as the row above
  std::vector<SampleRow> marked;  // the marked lines above the first row
  SampleRow last_comment;         // above the first row, without its mark
  std::size_t width = 0;          // the commonest
  bool is_even = false;           // most rows have it
};

SampleRow split_comment(std::string_view text, char delimiter, const TableHints& hints) {
  RecordSplitter splitter({delimiter, ""});
  splitter.feed(text.substr(std::min(text.size(), text.find_first_not_of("#%~ \t"))), true);
  Record record;
  return splitter.next(record) ? sample_row(0, record.cells, hints) : SampleRow{};
}

Sample take_sample(std::string_view text, bool is_whole, char delimiter, const TableHints& hints) {
  Sample sample;
  sample.delimiter = delimiter;
  RecordSplitter splitter({.delimiter = delimiter, .has_marked_rows = true});
  splitter.feed(text, is_whole);
  for (Record record; sample.rows.size() < sampled_rows && splitter.next(record);) {
    const bool is_row = record.sort == Record::Sort::row;
    const bool is_comment = record.is_marked || record.sort == Record::Sort::comment;
    if (is_comment && sample.rows.empty() && sample.marked.size() < sampled_rows) {
      SampleRow comment = split_comment(record.text, delimiter, hints);
      comment.line = record.line;
      // Below a header in a comment, the rows may be marked too.
      if (!record.is_marked || comment.known > sample.last_comment.known) sample.last_comment = comment;
      if (is_row) sample.marked.push_back(sample_row(record.line, record.cells, hints));
    }
    const bool continues_table =
        !sample.rows.empty() && delimiter != ' ' && record.cells.size() == sample.rows.back().cells.size();
    if (is_row && (!is_comment || continues_table))
      sample.rows.push_back(sample_row(record.line, record.cells, hints));
  }
  std::map<std::size_t, std::size_t> widths;
  for (const SampleRow& row : sample.rows.empty() ? sample.marked : sample.rows) ++widths[row.cells.size()];
  std::size_t most = 0;
  for (const auto& [width, count] : widths) {
    if (count >= most) std::tie(sample.width, most) = std::pair(width, count);
  }
  sample.is_even = 2 * most >= sample.rows.size();
  return sample;
}

struct Header {
  const Sample* sample = nullptr;
  const SampleRow* row = nullptr;
  std::size_t rows_above = 0;
  bool is_comment = false;
};

Header header_of(const Sample& sample, const TableHints& hints) {
  const std::optional<std::size_t> index = find_header_row(sample.rows, hints, sample.delimiter != ' ');
  const SampleRow& comment = sample.last_comment;
  const bool is_in_comment = comment.known >= 2 && comment.cells.size() == sample.width &&
                             (!index || !names_columns_plainly(sample.rows, *index));
  if (is_in_comment) return {&sample, &comment, 0, true};
  return index ? Header{&sample, &sample.rows[*index], *index} : Header{};
}

// A header with names that pathmill knows goes before one without, and then the one that stands higher. So
// nothing that a cell holds further down can change the delimiter.
bool goes_before(const Header& header, const Header& other) {
  if (header.row == nullptr || other.row == nullptr) return header.row != nullptr;
  const SampleRow& row = *header.row;
  const SampleRow& other_row = *other.row;
  const bool is_by_spaces = header.sample->delimiter == ' ';
  if (row.line == other_row.line) {
    if (!is_by_spaces)
      return std::pair(row.known, row.filled > 1) > std::pair(other_row.known, other_row.filled > 1);
    // Where punctuation splits the header, spaces are part of its names.
    if (other.sample->delimiter != '\t' && other_row.filled > 1) return false;
    return row.known > other_row.known || (other_row.known == 0 && other_row.filled == 1);
  }
  // Spaces split a title as well.
  if (is_by_spaces && other_row.known > 0 && other_row.filled > 1) return false;
  const auto merit = [](const Header& each) {
    const bool is_split = each.row->filled > 1;
    const bool heads_rows = each.rows_above + 1 < each.sample->rows.size();
    return std::tuple(each.row->known > 0, is_split, is_split && each.row->cells.size() == each.sample->width,
                      heads_rows && each.row->known >= 2);
  };
  return merit(header) != merit(other) ? merit(header) > merit(other) : row.line < other_row.line;
}

std::vector<bool> numeric_cells(const SampleRow& row) {
  std::vector<bool> result;
  result.reserve(row.cells.size());
  for (const std::string& cell : row.cells) result.push_back(looks_numeric(cell));
  return result;
}

TextLayout layout_below(const Header& header) {
  const Sample& sample = *header.sample;
  TextLayout layout;
  layout.syntax.delimiter = sample.delimiter;
  layout.header = header.row->cells;
  layout.first_line = header.row->line + 1;
  layout.title_lines = header.rows_above;
  const std::size_t first_row = header.is_comment ? 0 : header.rows_above + 1;
  if (first_row < sample.rows.size()) layout.holds_numbers = numeric_cells(sample.rows[first_row]);
  if (!header.is_comment && sample.delimiter != ',' && has_numbered_rows(sample.rows, header.rows_above))
    layout.header.insert(layout.header.begin(), "");
  layout.width = layout.header.size();
  return layout;
}

// The first delimiter that gives even rows.
const Sample& most_even(const std::vector<Sample>& samples, const TableHints& hints) {
  const std::size_t least = std::max<std::size_t>(2, hints.columns.size());
  const Sample* chosen = &samples[0];
  const auto merit = [&](const Sample& sample) {
    return std::pair(sample.is_even, std::min(sample.width, least));
  };
  for (const Sample& sample : samples) {
    const bool is_comma_in_number = chosen->delimiter == ',' && sample.delimiter != ' ' && sample.width > 1;
    if (merit(sample) > merit(*chosen) || (merit(sample) == merit(*chosen) && is_comma_in_number))
      chosen = &sample;
  }
  return *chosen;
}

TextLayout layout_without_header(const Sample& sample) {
  const std::vector<SampleRow>& rows = sample.rows;
  std::size_t first = 0;
  const auto is_title = [&](const SampleRow& row) {
    return row.cells.size() != sample.width && row.numbers < 2 && !looks_numeric(row.cells[0]);
  };
  while (first + 1 < rows.size() && is_title(rows[first])) ++first;
  TextLayout layout;
  layout.syntax.delimiter = sample.delimiter;
  layout.width = sample.width;
  layout.title_lines = first;
  if (rows.empty()) return layout;
  layout.first_line = rows[first].line;
  layout.holds_numbers = numeric_cells(rows[first]);
  // Marked lines above the first row are rows too if they have numbers where it has.
  for (auto row = sample.marked.rbegin(); first == 0 && row != sample.marked.rend(); ++row) {
    const std::vector<bool> numbers = numeric_cells(*row);
    if (numbers.size() == layout.holds_numbers.size() &&
        std::equal(numbers.begin() + 1, numbers.end(), layout.holds_numbers.begin() + 1))
      layout.first_line = row->line;
  }
  return layout;
}

std::vector<std::string> leading_lines(std::string_view text, bool is_whole, std::string_view marks) {
  RecordSplitter splitter({' ', marks});
  splitter.feed(text, is_whole);
  std::vector<std::string> lines;
  for (Record record; splitter.next(record) && record.sort != Record::Sort::row;) {
    if (record.sort == Record::Sort::comment) lines.emplace_back(trimmed(record.text));
  }
  return lines;
}

bool has_line(const std::vector<std::string>& lines, std::string_view start) {
  return std::any_of(lines.begin(), lines.end(),
                     [&](const std::string& line) { return line.starts_with(start); });
}

std::optional<TextLayout> dimacs_layout(std::string_view text, bool is_whole) {
  TextLayout layout;
  layout.syntax = {' ', "cp"};
  layout.preamble = leading_lines(text, is_whole, layout.syntax.comments);
  layout.width = 4;
  if (has_line(layout.preamble, "p sp ")) {
    layout.dialect = Dialect::dimacs_arcs;
    layout.header = {"", "source", "target", "weight"};
  } else if (has_line(layout.preamble, "p aux sp co ")) {
    layout.dialect = Dialect::dimacs_coordinates;
    layout.header = {"", "id", "lon", "lat"};
  }
  return layout.header.empty() ? std::nullopt : std::optional(layout);
}

std::size_t width_of_first_tntp_row(std::string_view text) {
  for (const absl::string_view line : absl::StrSplit(absl::string_view(text.data(), text.size()), '\n')) {
    const std::vector<absl::string_view> cells =
        absl::StrSplit(line, absl::ByAnyChar(" \t\r;"), absl::SkipEmpty());
    if (!cells.empty() && cells[0][0] != '<' && cells[0][0] != '~') return cells.size();
  }
  return 0;
}

// The columns go by position, whatever the header calls them, and it gives only their units. A header whose
// first seven names are the standard ones is believed for the rest, where some files have columns of their
// own.
std::vector<std::string> tntp_names(const std::vector<std::string>& header, std::size_t row_width) {
  constexpr std::size_t fixed_count = 7;
  std::vector<std::string> names =
      split_list("init_node,term_node,capacity,length,free_flow_time,b,power,speed,toll,link_type", ',');
  // Between spaces, names of several words such as "Init node" cannot be told apart.
  if (header.size() < 5 || name_key(header[1]) == "node") return names;
  bool is_standard = true;
  names.resize(std::max(header.size(), std::min(row_width, names.size())));
  for (std::size_t column = 0; column < header.size(); ++column) {
    const bool agrees = name_key(header[column]) == name_key(names[column]);
    if (column < fixed_count) is_standard &= agrees;
    if (agrees || names[column].empty() || (column >= fixed_count && is_standard)) {
      names[column] = header[column];
    } else if (const std::string_view unit = unit_in_name(header[column]); !unit.empty()) {
      names[column] += " (" + std::string(unit) + ")";
    }
  }
  return names;
}

std::optional<TextLayout> tntp_layout(std::string_view text, bool is_whole, const TableHints& hints) {
  TextLayout layout;
  layout.syntax = {' ', "<~", true};
  layout.dialect = Dialect::tntp;
  layout.preamble = leading_lines(text, is_whole, layout.syntax.comments);
  if (!has_line(layout.preamble, "<NUMBER OF LINKS>")) return std::nullopt;
  const std::string& last = layout.preamble.back();
  const char delimiter = last.find('\t') == std::string::npos ? ' ' : '\t';
  if (last.starts_with('~')) layout.header = split_comment(last, delimiter, hints).cells;
  std::erase_if(layout.header, [](const std::string& name) { return name.empty() || name == ";"; });
  layout.header = tntp_names(layout.header, width_of_first_tntp_row(text));
  layout.width = layout.header.size();
  return layout;
}

}  // namespace

bool TextLayout::is_row(const std::vector<std::string_view>& cells) const {
  const auto repeats_name = [](std::string_view cell, const std::string& name) {
    return cell.substr(cell.find_first_of("#%") == 0 ? 1 : 0) == name;
  };
  if (std::equal(cells.begin(), cells.end(), header.begin(), header.end(), repeats_name)) return false;
  if (syntax.delimiter != ' ')
    return cells.size() >= std::min<std::size_t>(width, 2) && cells.size() <= width;
  // Spaces split prose as well, so the cells must be of the sorts that the first row has.
  for (std::size_t at = 1; at < std::min(cells.size(), holds_numbers.size()); ++at) {
    if (holds_numbers[at] && !cells[at].empty() && !looks_numeric(cells[at])) return false;
  }
  return cells.size() == width;
}

std::vector<std::string> konect_words(const std::vector<std::string>& preamble) {
  for (const std::string& line : preamble) {
    std::vector<std::string> words = absl::StrSplit(line, absl::ByAnyChar("% \t"), absl::SkipEmpty());
    if (line.starts_with('%') && words.size() >= 2 && is_one_of(words[0], "sym asym bip")) return words;
  }
  return {};
}

TextLayout find_layout(std::string_view text, bool is_whole, const TableHints& hints) {
  if (auto layout = dimacs_layout(text, is_whole)) return *layout;
  if (auto layout = tntp_layout(text, is_whole, hints)) return *layout;
  std::vector<Sample> samples;
  for (const char delimiter : hints.delimiter != 0 ? std::string(1, hints.delimiter) : ",|;\t ") {
    samples.push_back(take_sample(text, is_whole, delimiter, hints));
  }
  Header best;
  for (const Sample& sample : samples) {
    if (const Header header = header_of(sample, hints); goes_before(header, best)) best = header;
  }
  // A line that has no known name and does not split is the header of one column, or else a title.
  const Sample& even = most_even(samples, hints);
  if (best.row != nullptr && best.row->known == 0 && (best.row->filled == 1 || !hints.columns.empty()))
    best = header_of(even, hints);
  TextLayout layout = best.row != nullptr ? layout_below(best) : layout_without_header(even);
  layout.preamble = leading_lines(text, is_whole, "#%");
  const std::vector<std::string> declared = konect_words(layout.preamble);
  if (layout.header.empty() && layout.width >= 2 && layout.width <= 4 && !declared.empty()) {
    layout.dialect = Dialect::konect;
    layout.header = {"source", "target", "weight", "timestamp (s)"};
    layout.header.resize(layout.width);
  }
  layout.syntax.has_marked_rows = layout.dialect == Dialect::plain;
  return layout;
}

}  // namespace pathmill
