#include "io/tables/formats/text/text_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/files/errors.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/formats/text/text_stream.hpp"
#include "io/tables/limits.hpp"
#include "io/tables/table_path.hpp"
#include "io/tables/unread_columns.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// Lines of one odd sort, for one warning about them all.
struct OddLines {
  std::size_t count = 0;
  std::size_t first = 0;

  void add(std::size_t line) { first = count++ == 0 ? line : first; }
};

bool names_a_total(std::string_view cell) {
  if (cell.size() < 3 || cell.size() > 12 ||
      std::string_view("tsg").find(lower_case(cell[0])) == std::string_view::npos)
    return false;
  return is_one_of(name_key(cell), "total totals grandtotal sum");
}

class TextTable : public Table {
 public:
  TextTable(RawInput input, std::string member, const TableHints& hints)
      : input_(std::move(input)), member_(std::move(member)) {
    label = input_.label() + (member_.empty() ? "" : ":" + member_);
    is_text = true;
    choose_member();
    const TablePath where = split_table_path(input_.label());
    encoding_ = hints.encoding.of(where.file, member_.empty() ? where.inner : member_);
    TextStream source(input_, member_, encoding_);
    std::string sample;
    std::size_t lines = 0;
    bool has_more = true;
    while (has_more && lines < 200 && sample.size() <= max_line_bytes) {
      const auto before = static_cast<std::ptrdiff_t>(sample.size());
      has_more = source.append_to(sample);
      lines += static_cast<std::size_t>(std::count_if(sample.begin() + before, sample.end(),
                                                      [](char c) { return c == '\n' || c == '\r'; }));
    }
    refuse_binary(sample);
    if (lines == 0 && has_more) refuse_long_line(1);
    adopt(find_layout(sample, !has_more, hints), hints);
    leave_out_columns(*this, hints.ignored);
    expected_rows_ =
        std::min(max_table_rows, input_.known_size() / (sample.size() / (lines + 1) + 1) * 5 / 4);
  }

  std::vector<std::string> scan(const std::vector<std::size_t>& columns,
                                const Visitor& visit) const override {
    TextStream source(input_, member_, encoding_);
    RecordSplitter splitter(layout_.syntax);
    Progress progress;
    progress.block.total_rows = expected_rows_;
    progress.block.columns.resize(names.size());
    std::string buffer;
    for (bool has_more = true; has_more;) {
      has_more = source.append_to(buffer);
      splitter.feed(buffer, !has_more);
      fill_block(splitter, columns, progress);
      if (progress.block.size > 0 && !visit(progress.block)) break;
      if (splitter.unused_bytes() > max_line_bytes) refuse_long_line(splitter.line());
      buffer.erase(0, buffer.size() - splitter.unused_bytes());
    }
    return warnings(progress);
  }

 private:
  struct Progress {
    Block block;
    Record record;
    std::size_t rows = 0;
    OddLines short_rows;
    OddLines commented_rows;
    std::size_t line_of_totals = 0;  // if that is the last row so far
  };

  void choose_member() {
    std::vector<std::string> files = files_in(input_);
    if (files.empty()) refuse("the file is empty; check the export that made it");
    if (files.size() == 1 && member_.empty()) member_ = files[0];
    if (std::count(files.begin(), files.end(), member_) > 0) return;
    if (files[0].empty()) refuse("only an HDF5 file or an archive has parts; leave out :" + member_);
    files.resize(std::min<std::size_t>(files.size(), 20));
    for (std::string& file : files) file = in_quotes(file.substr(1));
    refuse(fmt::format("the archive holds {}; name one file as {}:/NAME", listed(files), input_.label()));
  }

  [[noreturn]] void refuse_line(std::size_t line, std::string_view problem) const {
    throw InputError(fmt::format("{}, line {}: {}", label, line, problem));
  }

  [[noreturn]] void refuse_long_line(std::size_t line) const {
    refuse_line(line, fmt::format("the line is longer than {} MB; look for a quote that is not closed, or "
                                  "for missing line ends",
                                  max_line_bytes >> 20));
  }

  void refuse_binary(std::string_view sample) const {
    if (sample.find("HDF\r\n\x1A") < 4)
      refuse("HDF5 is read only from a plain file; unpack or save it first");
    if (sample.starts_with("<?xml"))
      refuse("this is XML; convert it to a table, or OpenStreetMap data to .osm.pbf");
    if (sample.starts_with("PAR1")) refuse("this is a Parquet file; convert it to CSV or HDF5");
    const std::string_view start = sample.substr(0, 512);
    const auto is_control = [](char letter) { return letter >= 0 && letter < '\t'; };
    if (static_cast<std::size_t>(std::count_if(start.begin(), start.end(), is_control)) >
        2 + start.size() / 100) {
      refuse(
          "this is not an HDF5 file and not a text table in UTF-8; convert it to one of them, or name its "
          "encoding, as in --encoding UTF-16LE");
    }
  }

  void adopt(TextLayout layout, const TableHints& hints) {
    layout_ = std::move(layout);
    if (layout_.width == 0) refuse("the file is empty; check the export that made it");
    if (layout_.width > max_table_columns) {
      refuse(fmt::format("it has over {} columns; check its line ends and --delimiter", max_table_columns));
    }
    delimiter = layout_.syntax.delimiter;
    dialect = layout_.dialect;
    preamble = layout_.preamble;
    has_names = !layout_.header.empty();
    names = layout_.header;
    names.resize(layout_.width);
    for (const std::string& name : names) units.emplace_back(unit_in_name(name));
    if (layout_.title_lines > 0) {
      notes.push_back(
          fmt::format("{}: skipped {} title line(s) above the table", label, layout_.title_lines));
    }
    if (hints.columns.empty()) return;
    if (has_names && dialect == Dialect::plain) {
      notes.push_back(
          fmt::format("{}: line {} is a header; the given names replace it", label, layout_.first_line - 1));
    }
    rename_columns(*this, hints.columns);
  }

  // A row whose first id starts with # or % would vanish as a comment.
  bool looks_like_row(std::string_view comment) const {
    RecordSplitter splitter({delimiter, ""});
    splitter.feed(comment, true);
    Record record;
    return dialect == Dialect::plain && comment.size() > 1 && comment[1] != ' ' &&
           !comment.starts_with('`') && splitter.next(record) && record.cells.size() == names.size();
  }

  // TNTP is read by runs of spaces and tabs, in which an empty cell between two tabs would vanish.
  void restore_empty_cells(Record& record) const {
    RecordSplitter splitter({'\t', "", true});
    splitter.feed(record.text.substr(record.text.starts_with('\t') ? 1 : 0), true);
    Record tabbed;
    splitter.next(tabbed);
    while (tabbed.cells.size() > names.size() && tabbed.cells.back().empty()) tabbed.cells.pop_back();
    if (tabbed.cells.size() == names.size() && record.text.find('"') == std::string_view::npos)
      record.cells = std::move(tabbed.cells);
  }

  void fit_width(Record& record, Progress& progress) const {
    auto& cells = record.cells;
    if (delimiter == ' ' && cells.size() < names.size()) restore_empty_cells(record);
    const auto is_filled = [](std::string_view cell) { return !cell.empty(); };
    const auto width = static_cast<std::ptrdiff_t>(names.size());
    if (cells.size() > names.size() && std::any_of(cells.begin() + width, cells.end(), is_filled)) {
      refuse_line(record.line, fmt::format("it has {} cells where the table has {}; put quotes around a cell "
                                           "that holds the delimiter",
                                           cells.size(), names.size()));
    }
    if (cells.size() < names.size() && !names[cells.size()].empty()) progress.short_rows.add(record.line);
    cells.resize(names.size());
  }

  void fill_block(RecordSplitter& splitter, const std::vector<std::size_t>& columns,
                  Progress& progress) const {
    Block& block = progress.block;
    block.places.clear();
    for (const std::size_t column : columns) block.columns[column].texts.clear();
    for (Record& record = progress.record; splitter.next(record);) {
      if (record.sort == Record::Sort::comment && looks_like_row(record.text) &&
          (record.line >= layout_.first_line || layout_.header.empty())) {
        progress.commented_rows.add(record.line);
      }
      if (record.line < layout_.first_line) continue;
      if (record.sort == Record::Sort::bad_quotes) {
        refuse_line(record.line,
                    "a quote is not closed at the end of its cell; close it, and double any "
                    "quote within the cell");
      }
      if (record.sort != Record::Sort::row) continue;
      if (record.cells.size() != names.size()) fit_width(record, progress);
      for (const std::size_t column : columns) block.columns[column].texts.push_back(record.cells[column]);
      block.places.push_back(record.line);
      progress.line_of_totals = names_a_total(record.cells[0]) ? record.line : 0;
    }
    block.size = block.places.size();
    progress.rows += block.size;
    if (progress.rows > max_table_rows) refuse(fmt::format("it has over {} rows; split it", max_table_rows));
  }

  std::vector<std::string> warnings(const Progress& progress) const {
    std::vector<std::string> result;
    const auto warn = [&](const OddLines& lines, std::string_view what) {
      if (lines.count == 0) return;
      result.push_back(
          fmt::format("{}: {} line(s), the first at line {}, {}", label, lines.count, lines.first, what));
    };
    warn(progress.short_rows,
         delimiter == ' '
             ? "have too few cells; the last ones count as empty, so write NA for an empty cell before them"
             : "have too few cells; the missing ones count as empty");
    warn(progress.commented_rows,
         "look like rows but were skipped as comments; put quotes around an id that starts with # or %");
    if (progress.line_of_totals > 0) {
      result.push_back(fmt::format(
          "{}, line {}: it looks like a row of totals, and is read as data; remove it if it is one", label,
          progress.line_of_totals));
    }
    return result;
  }

  RawInput input_;
  std::string member_;
  std::string encoding_;
  TextLayout layout_;
  std::size_t expected_rows_ = 0;
};

}  // namespace

std::unique_ptr<Table> open_text_table(const RawInput& input, const std::string& member,
                                       const TableHints& hints) {
  return std::make_unique<TextTable>(input, member, hints);
}

void rename_columns(Table& table, const std::vector<std::string>& columns) {
  if (columns.size() > table.names.size()) {
    table.refuse(fmt::format("{} names are given for its {} columns; correct the list, or --delimiter",
                             columns.size(), table.names.size()));
  }
  table.has_names = true;
  for (std::size_t column = 0; column < table.names.size(); ++column) {
    table.names[column] = column < columns.size() && columns[column] != "_" ? columns[column] : "";
    const std::string_view unit = unit_in_name(table.names[column]);
    if (!unit.empty()) table.units[column] = unit;
  }
}

}  // namespace pathmill
