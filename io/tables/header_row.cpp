#include "io/tables/header_row.hpp"

#include <algorithm>

#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr std::size_t most_title_rows = 50;

bool is_known_name(std::string_view cell, const TableHints& hints) {
  if (cell.size() >= 100) return false;
  const std::string key = name_key(cell);
  const auto is_cell = [&](const std::string& name) { return name != "_" && name_key(name) == key; };
  const auto mentions_cell = [&](const ColumnRoles::Pair& pair) {
    const std::vector<std::string> parts = pair.parts();
    return is_cell(pair.name) || std::any_of(parts.begin(), parts.end(), is_cell);
  };
  return is_usual_name(cell) || std::any_of(hints.roles.begin(), hints.roles.end(), mentions_cell) ||
         std::any_of(hints.columns.begin(), hints.columns.end(), is_cell);
}

std::size_t up_to_last_filled(const SampleRow& row) {
  std::size_t width = row.cells.size();
  while (width > 0 && row.cells[width - 1].empty()) --width;
  return width;
}

template <class Test>
bool holds_for_most_below(const std::vector<SampleRow>& rows, std::size_t index, Test test) {
  const auto below = std::span(rows).subspan(index + 1);
  return 2 * static_cast<std::size_t>(std::count_if(below.begin(), below.end(), test)) >= below.size();
}

bool fits_rows_below(const std::vector<SampleRow>& rows, std::size_t index, bool allows_short_rows) {
  const SampleRow& header = rows[index];
  const std::size_t width = header.cells.size();
  // A header with several known names stays the header over rows that are wrong, so that they get the blame.
  if (allows_short_rows && header.known >= 2 && header.known == header.filled) return true;
  return has_numbered_rows(rows, index) || holds_for_most_below(rows, index, [&](const SampleRow& row) {
           const std::size_t used = up_to_last_filled(row);
           if (row.cells.size() == width || (used <= width && row.cells.size() > width)) return true;
           return allows_short_rows && header.known > 0 && used <= width &&
                  (row.cells.size() > 1 || header.known > 1 || is_usual_name(header.cells[0]));
         });
}

// As "Outbreak list,,," and "Exported:,today" are. The first column may go unnamed, as pandas' index does.
bool is_shaped_like_a_title(const std::vector<SampleRow>& rows, std::size_t index) {
  const SampleRow& row = rows[index];
  if (row.cells[0].ends_with(':')) return true;
  for (std::size_t column = 1; column < row.cells.size(); ++column) {
    const auto is_empty = [&](const SampleRow& below) {
      return column >= below.cells.size() || below.cells[column].empty();
    };
    if (row.cells[column].empty() && !holds_for_most_below(rows, index, is_empty)) return true;
  }
  return false;
}

// With names given for the columns, the first row is data unless it clearly is not, as "u,v,3" shows.
bool is_data_despite_names(const std::vector<SampleRow>& rows, std::size_t index, const TableHints& hints) {
  const SampleRow& row = rows[index];
  if (hints.columns.empty() || row.known >= hints.columns.size()) return false;
  if (row.numbers > 0) return true;
  const bool stands_above_numbers = index + 1 < rows.size() && rows[index + 1].numbers >= 2;
  return !stands_above_numbers && (index > 0 || row.known < std::min<std::size_t>(2, row.cells.size()));
}

}  // namespace

bool looks_numeric(std::string_view cell) {
  return !cell.empty() && cell.find_first_not_of("0123456789+-.,:/eETZ ") == std::string_view::npos &&
         (is_digit(cell[0]) || (cell.size() > 1 && !is_letter(cell[0]) && is_digit(cell.back())));
}

SampleRow sample_row(std::size_t line, std::span<const std::string_view> cells, const TableHints& hints) {
  SampleRow row{line, {cells.begin(), cells.end()}};
  for (const std::string_view cell : cells) {
    if (cell.empty()) continue;
    ++row.filled;
    if (looks_numeric(cell)) {
      ++row.numbers;
    } else if (is_known_name(cell, hints)) {
      ++row.known;
    }
  }
  return row;
}

bool names_columns_plainly(const std::vector<SampleRow>& rows, std::size_t index) {
  return rows[index].known > 0 && rows[index].numbers == 0 && !is_shaped_like_a_title(rows, index);
}

std::optional<std::size_t> find_header_row(const std::vector<SampleRow>& rows, const TableHints& hints,
                                           bool allows_short_rows) {
  std::optional<std::size_t> found;  // a row that is the header, unless a plain one follows it
  bool may_follow_data = false;
  for (std::size_t index = 0; index < std::min(rows.size(), most_title_rows); ++index) {
    const SampleRow& row = rows[index];
    if (!fits_rows_below(rows, index, allows_short_rows)) continue;
    const bool is_title = is_shaped_like_a_title(rows, index);
    if (!is_data_despite_names(rows, index, hints)) {
      const bool is_first = !found || (row.known > 0 && rows[*found].cells.size() != row.cells.size() &&
                                       rows[*found].known == 0);
      if (names_columns_plainly(rows, index)) {
        // One word, such as a Y for yes, is too little to make titles of the rows above it.
        const bool is_convincing = row.known >= 2 || (row.cells[0].size() > 1 && is_usual_name(row.cells[0]));
        const bool says_more =
            found && (row.known > rows[*found].known || is_shaped_like_a_title(rows, *found));
        if ((is_first && !may_follow_data) || (is_convincing && (!found || says_more))) return index;
      }
      if (row.known >= 2 && row.numbers == 0 && 2 * row.filled > row.cells.size() && !found &&
          !may_follow_data && !row.cells[0].ends_with(':'))
        return index;  // some columns are unnamed
      const bool could_be_header = row.known > 0 || (row.numbers == 0 && !is_title);
      const bool replaces_title = found && row.known > 0 && !is_title && row.cells[0].size() > 1 &&
                                  is_usual_name(row.cells[0]) && 2 * rows[*found].filled <= row.filled;
      if (could_be_header && !may_follow_data && (is_first || replaces_title)) {
        found = index;
        continue;
      }
    }
    // A line of numbers is data, unless it is set apart from what follows, as a date of export is.
    const bool is_set_apart = index + 1 < rows.size() && rows[index + 1].line > row.line + 1 && index < 8 &&
                              !looks_numeric(row.cells[0]);
    if (is_title && !looks_numeric(row.cells[0]) && !found) continue;
    if (row.numbers >= 2 && !is_set_apart) break;
    may_follow_data = may_follow_data || !is_title;
  }
  return found;
}

bool has_numbered_rows(const std::vector<SampleRow>& rows, std::size_t header) {
  for (std::size_t index = header + 1; index < rows.size(); ++index) {
    const std::vector<std::string>& cells = rows[index].cells;
    if (cells.size() != rows[header].cells.size() + 1 || cells.back().empty() ||
        cells[0] != std::to_string(index - header))
      return false;
  }
  return header + 1 < rows.size();
}

bool names_a_total(std::string_view cell) {
  if (cell.size() < 3 || cell.size() > 12 ||
      std::string_view("tsg").find(lower_case(cell[0])) == std::string_view::npos)
    return false;
  return is_one_of(name_key(cell), "total totals grandtotal sum");
}

bool is_row_of_totals(const Table& table, const std::vector<std::string>& cells, std::size_t line) {
  const auto is_text = [](const std::string& cell) { return !cell.empty() && !looks_numeric(cell); };
  if (cells.size() < 2 || std::any_of(cells.begin() + 1, cells.end(), is_text)) return false;
  if (cells[1].empty()) return true;
  Block block;
  block.first_place = line;
  table.refuse(block, 0,
               "it looks like a row of totals; remove it, or if it is data, move it up or put " +
                   in_quotes(cells[0]) + " in double quotes");
}

}  // namespace pathmill
