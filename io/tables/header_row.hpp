// Finds the header among the first rows of a text table or a sheet, and a row of totals at its end.
//
// The header is the first row that has a known name and as many cells as the rows below it. A later row takes
// its place only if the first is shaped like a title, so no free text among the data can.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/table_hints.hpp"

namespace pathmill {

inline constexpr std::size_t sampled_rows = 120;

struct SampleRow {
  std::size_t line = 0;
  std::vector<std::string> cells;
  std::size_t filled = 0;   // cells that are not empty
  std::size_t numbers = 0;  // cells that look numeric
  std::size_t known = 0;    // cells that pathmill or the hints know as names of columns
};

// Whether a cell starts and ends as numbers and dates do.
bool looks_numeric(std::string_view cell);

SampleRow sample_row(std::size_t line, std::span<const std::string_view> cells, const TableHints& hints);

// The index of the header, or nothing if the table has none. With `allows_short_rows`, rows may end early.
std::optional<std::size_t> find_header_row(const std::vector<SampleRow>& rows, const TableHints& hints,
                                           bool allows_short_rows);

// Whether a row has a known name, no numbers, and a name for every column that the rows below it fill.
bool names_columns_plainly(const std::vector<SampleRow>& rows, std::size_t index);

// R's write.table numbers the rows in a first column, for which the header has no cell.
bool has_numbered_rows(const std::vector<SampleRow>& rows, std::size_t header);

bool names_a_total(std::string_view cell);

// For a table's last row, whose first cell names a total. It holds totals if the other cells are numbers and
// some are left empty before them. Throws InputError if it could as well be data.
bool is_row_of_totals(const Table& table, const std::vector<std::string>& cells, std::size_t line);

}  // namespace pathmill
