#include "io/tables/formats/text/text_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/files/errors.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/formats/text/text_stream.hpp"
#include "io/tables/header_row.hpp"
#include "io/tables/limits.hpp"
#include "io/tables/table_path.hpp"
#include "io/tables/unread_columns.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr std::size_t many_rows = 20;  // more than people type by hand

class TextTable : public Table {
 public:
  TextTable(RawInput input, std::string member, const TableHints& hints)
      : input_(std::move(input)), member_(std::move(member)) {
    label = input_.label() + (member_.empty() ? "" : ":" + member_);
    is_text = true;
    row_word = "line";
    choose_member();
    const TablePath where = split_table_path(input_.label());
    encoding_ = hints.encoding.of(where.file, member_.empty() ? where.inner : member_);
    TextStream source(input_, member_, encoding_);
    std::string sample;
    std::size_t line_count = 0;
    bool has_more = true;
    while (has_more && line_count < 200 && sample.size() <= max_line_bytes) {
      const auto before = static_cast<std::ptrdiff_t>(sample.size());
      has_more = source.append_to(sample);
      line_count += static_cast<std::size_t>(std::count_if(sample.begin() + before, sample.end(),
                                                           [](char c) { return c == '\n' || c == '\r'; }));
    }
    refuse_binary(sample);
    if (line_count == 0 && has_more) refuse_long_line(1);
    adopt(find_layout(sample, !has_more, hints), hints);
    leave_out_columns(*this, hints.ignored);
    expected_rows_ =
        std::min(max_table_rows, input_.known_size() / (sample.size() / (line_count + 1) + 1) * 5 / 4);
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
      fill_block(splitter, columns, has_more ? nullptr : buffer.data() + buffer.size(), progress);
      if (progress.block.size > 0 && !visit(progress.block)) break;
      if (splitter.unused_bytes() > max_line_bytes) refuse_long_line(splitter.line());
      buffer.erase(0, buffer.size() - splitter.unused_bytes());
    }
    return {};
  }

 private:
  struct Progress {
    Block block;
    Record record;
    std::size_t rows = 0;
    std::size_t whole_rows = 0;  // that have all their cells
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
    if (sample.starts_with("PAR1")) refuse("this is a Parquet file; give it a name that ends in .parquet");
    if (sample.starts_with("SQLite format"))
      refuse("this is a database; if it is a GeoPackage, give it a name that ends in .gpkg");
    if (const std::size_t start = sample.find_first_not_of(" \t\r\n");
        start < sample.size() && sample[start] == '{' && sample.find("\"Feature") != std::string_view::npos)
      refuse("this is GeoJSON; give it a name that ends in .geojson");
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

  void fit_width(Record& record, bool is_cut_off) const {
    auto& cells = record.cells;
    if (delimiter == ' ' && cells.size() < names.size()) restore_empty_cells(record);
    const auto is_filled = [](std::string_view cell) { return !cell.empty(); };
    const auto width = static_cast<std::ptrdiff_t>(names.size());
    if (cells.size() > names.size() && std::any_of(cells.begin() + width, cells.end(), is_filled)) {
      refuse_line(record.line, fmt::format("it has {} cells where the table has {}; put quotes around a cell "
                                           "that holds the delimiter",
                                           cells.size(), names.size()));
    }
    // People leave out the delimiters after a row's last cell. Between spaces, any cell may be the missing
    // one.
    const bool lacks_cells = cells.size() < names.size() && !names[cells.size()].empty();
    if (lacks_cells && (is_cut_off || (delimiter == ' ' && dialect == Dialect::plain))) {
      refuse_line(record.line,
                  fmt::format("it has {} cells where the table has {}; {}", cells.size(), names.size(),
                              is_cut_off ? "the file seems cut short, so copy it again or complete the line"
                                         : "write NA for an empty cell"));
    }
    cells.resize(names.size());
  }

  // `end` is that of the file, if this is its last piece.
  void fill_block(RecordSplitter& splitter, const std::vector<std::size_t>& columns, const char* end,
                  Progress& progress) const {
    Block& block = progress.block;
    block.places.clear();
    for (const std::size_t column : columns) block.columns[column].texts.clear();
    std::vector<std::string> totals;  // the last row so far, if it may be a row of totals
    for (Record& record = progress.record; splitter.next(record);) {
      if (record.line < layout_.first_line) continue;
      if (record.sort == Record::Sort::bad_quotes) {
        refuse_line(record.line,
                    "a quote is not closed at the end of its cell; close it, and double any "
                    "quote within the cell");
      }
      if (record.sort != Record::Sort::row || (record.is_marked && !layout_.is_row(record.cells))) continue;
      if (record.cells.size() == names.size()) {
        ++progress.whole_rows;
      } else {
        const bool is_only_short_row = progress.whole_rows == progress.rows + block.places.size();
        fit_width(record, record.text.data() + record.text.size() == end && is_only_short_row &&
                              progress.whole_rows >= many_rows);
      }
      for (const std::size_t column : columns) block.columns[column].texts.push_back(record.cells[column]);
      block.places.push_back(record.line);
      if (end == nullptr) continue;
      totals.clear();
      if (names_a_total(record.cells[0]) && !record.text.starts_with('"'))
        totals.assign(record.cells.begin(), record.cells.end());
    }
    if (!totals.empty() && is_row_of_totals(*this, totals, block.places.back())) {
      for (const std::size_t column : columns) block.columns[column].texts.pop_back();
      block.places.pop_back();
    }
    block.size = block.places.size();
    progress.rows += block.size;
    if (progress.rows > max_table_rows) refuse(fmt::format("it has over {} rows; split it", max_table_rows));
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
