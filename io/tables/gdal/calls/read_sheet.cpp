// A sheet is read as a text table would be: its header may stand below titles, and its cells may be of any
// sort.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_frame.hpp"
#include "io/tables/cells/time_text.hpp"
#include "io/tables/gdal/calls/layer_reading.hpp"
#include "io/tables/gdal/calls/workbook_survey.hpp"
#include "io/tables/header_row.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr std::string_view midnight_ending = " 00:00:00";

struct SheetCells {
  std::string name;
  std::vector<TextColumn> columns;
  std::vector<std::size_t> rows;     // their numbers in the sheet, without those that are empty
  bool has_typed_thousands = false;  // a text such as 3.000, which only the rules of CSV can settle
};

// Whether the cell starts like the pattern, in which 0 stands for any digit.
bool starts_like(std::string_view cell, std::string_view pattern) {
  return cell.size() >= pattern.size() &&
         std::equal(pattern.begin(), pattern.end(), cell.begin(), [](char wanted, char letter) {
           return wanted == '0' ? is_digit(letter) : letter == wanted;
         });
}

std::string format_sheet_clock(double seconds) {
  const auto whole = static_cast<std::int64_t>(std::floor(seconds + 5e-4));
  const std::int64_t thousandths = std::llround((seconds - static_cast<double>(whole)) * 1000);
  return fmt::format("{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60) +
         (thousandths > 0 ? fmt::format(".{:03}", thousandths) : "");
}

// As the cell would stand in a CSV file.
std::string plain_cell(std::string_view cell, const WorkbookFacts& facts) {
  cell = trimmed(cell);
  if (is_missing_word(cell)) return {};
  if (cell.size() < 8) return std::string(cell);
  if (starts_like(cell, "0000/00/00") || starts_like(cell, "0000-00-00T")) {
    const std::optional<Value> date = parse_date(cell, DateOrder::unknown);
    if (!date || date->form != Value::Form::local_date || facts.lookalike_texts.contains(cell))
      return std::string(cell);
    // A time of day or a duration is a date just after the start of the spreadsheet's calendar.
    const double since_start = date->number + 25569 * seconds_per_day;
    if (since_start >= 0 && since_start < 366 * seconds_per_day) return format_sheet_clock(since_start);
    constexpr int days_until_1904 = 1462;
    const double shift = facts.counts_from_1904 ? days_until_1904 * seconds_per_day : 0;
    const std::string day = format_instant({date->number + shift}, TimeForm::date, {"s", ""}).substr(0, 10);
    return date->is_bare_day ? day : day + " " + std::string(cell.substr(11));
  }
  if (starts_like(cell, "PT0") && cell.ends_with('S')) {
    if (const std::optional<double> seconds = parse_duration(cell, '.'); seconds && *seconds < 1e12)
      return format_sheet_clock(*seconds);
  }
  // Excel stores 2.3 as 2.2999999999999998.
  const bool has_long_fraction =
      cell.size() > 16 && cell.find('.') < 16 && cell.find("E+") == std::string_view::npos;
  const std::optional<double> number = has_long_fraction ? parse_plain_number(cell) : std::nullopt;
  return number ? format_real(*number) : std::string(cell);
}

bool could_be_thousands(std::string_view cell) {
  return cell.size() >= 5 && cell.size() <= 8 && cell[cell.size() - 4] == '.' && parse_plain_number(cell);
}

// Under the rules of CSV the number 1.234 could be taken for thousands too, and 1.2340 cannot.
void mark_number_cells(SheetCells& sheet, const WorkbookFacts& facts) {
  for (TextColumn& column : sheet.columns) {
    TextColumn marked;
    for (std::size_t row = 0; row < column.size(); ++row) {
      const bool is_number = could_be_thousands(column[row]) && !facts.lookalike_texts.contains(column[row]);
      marked.push_back(std::string(column[row]) + (is_number ? "0" : ""));
    }
    column = std::move(marked);
  }
}

SheetCells cells_of_sheet(const TablePath& where, const GdalFormat& format, const GdalSession& session,
                          const WorkbookFacts& facts, bool keeps_days) {
  const MemoryFile copy(with_plain_dates(where.file, keeps_days), format.usual_ending());
  const GdalHandle dataset = open_dataset(copy.name(), format);
  session.check_reading(dataset != nullptr);
  OGRLayerH layer = choose_layer(dataset.get(), where, format, session);
  SheetCells sheet{gdal().OGR_L_GetName(layer), {}, {}};
  gdal().OGR_L_GetFeatureCount(layer, 1);  // loads the sheet
  sheet.columns.resize(
      static_cast<std::size_t>(gdal().OGR_FD_GetFieldCount(gdal().OGR_L_GetLayerDefn(layer))));
  std::vector<std::string> cells(sheet.columns.size());
  while (const GdalHandle feature = own_feature(gdal().OGR_L_GetNextFeature(layer))) {
    for (std::size_t column = 0; column < cells.size(); ++column)
      cells[column] =
          plain_cell(gdal().OGR_F_GetFieldAsString(feature.get(), static_cast<int>(column)), facts);
    if (std::all_of(cells.begin(), cells.end(), [](const std::string& cell) { return cell.empty(); }))
      continue;
    for (std::size_t column = 0; column < cells.size(); ++column)
      sheet.columns[column].push_back(cells[column]);
    for (const std::string& cell : cells)
      sheet.has_typed_thousands |= could_be_thousands(cell) && facts.lookalike_texts.contains(cell);
    sheet.rows.push_back(static_cast<std::size_t>(gdal().OGR_F_GetFID(feature.get())));
  }
  session.check_reading();
  if (sheet.has_typed_thousands) mark_number_cells(sheet, facts);
  return sheet;
}

bool is_dated_cell(std::string_view cell) { return starts_like(cell, "0000-00-00 "); }
bool is_midnight_cell(std::string_view cell) {
  return is_dated_cell(cell) && cell.substr(10) == midnight_ending;
}

// A date alone means a whole day. Midnight is one in a column of nothing else, and otherwise if the cell
// shows no time of day.
template <class ReadAsShown>
void settle_midnights(SheetCells& sheet, ReadAsShown read_as_shown) {
  std::optional<SheetCells> shown;
  for (std::size_t column = 0; column < sheet.columns.size(); ++column) {
    const TextColumn& cells = sheet.columns[column];
    std::size_t dates = 0, midnights = 0;
    for (std::size_t row = 0; row < cells.size(); ++row) {
      dates += is_dated_cell(cells[row]) ? 1U : 0U;
      midnights += is_midnight_cell(cells[row]) ? 1U : 0U;
    }
    if (midnights == 0) continue;
    if (midnights < dates && !shown) shown = read_as_shown();
    TextColumn settled;
    for (std::size_t row = 0; row < cells.size(); ++row) {
      const bool is_day = is_midnight_cell(cells[row]) &&
                          (midnights == dates || (shown && shown->rows == sheet.rows &&
                                                  !is_dated_cell(shown->columns.at(column)[row])));
      settled.push_back(is_day ? cells[row].substr(0, 10) : cells[row]);
    }
    sheet.columns[column] = std::move(settled);
  }
}

// A value that is merged over several rows is that of each.
TextColumn rows_of_column(const SheetCells& sheet, std::size_t column, TableRange range,
                          const std::vector<MergedCells>& merged) {
  std::map<std::size_t, std::size_t> last_rows;
  for (const MergedCells& cells : merged) {
    if (cells.column == column) last_rows[cells.first_row] = cells.last_row;
  }
  TextColumn cells;
  std::size_t shown = 0, until = 0;
  for (std::size_t row = range.first; row < range.last; ++row) {
    if (sheet.rows[row] > until) {
      shown = row;
      if (const auto found = last_rows.find(sheet.rows[row]); found != last_rows.end()) until = found->second;
    }
    cells.push_back(sheet.columns[column][shown]);
  }
  return cells;
}

}  // namespace

void read_sheet(const TablePath& where, const GdalFormat& format, const TableHints& hints,
                MemoryTable& table) {
  const GdalSession session(where.file, format);
  WorkbookFacts facts = survey_workbook(where.file);
  SheetCells sheet = cells_of_sheet(where, format, session, facts, false);
  if (sheet.rows.empty()) table.refuse("the sheet is empty; check the export that made it");
  settle_midnights(sheet, [&] { return cells_of_sheet(where, format, session, facts, true); });

  std::vector<std::size_t> used;  // people leave a margin
  for (std::size_t column = 0; column < sheet.columns.size(); ++column) {
    if (!sheet.columns[column].characters().empty()) used.push_back(column);
  }
  const auto row_at = [&](std::size_t row) {
    std::vector<std::string_view> cells;
    cells.reserve(used.size());
    for (const std::size_t column : used) cells.push_back(sheet.columns[column][row]);
    return cells;
  };
  std::vector<SampleRow> sample;
  for (std::size_t row = 0; row < std::min(sheet.rows.size(), sampled_rows); ++row)
    sample.push_back(sample_row(sheet.rows[row], row_at(row), hints));
  const std::optional<std::size_t> header = find_header_row(sample, hints, true);
  TableRange data{header ? *header + 1 : 0, sheet.rows.size()};
  if (const std::vector<std::string_view> last = row_at(data.last - 1);
      data.last > data.first && names_a_total(last[0]) &&
      is_row_of_totals(table, {last.begin(), last.end()}, sheet.rows.back()))
    --data.last;
  for (const std::size_t column : used) {
    TextColumn cells = rows_of_column(sheet, column, data, facts.merged[sheet.name]);
    const std::string name(header ? sheet.columns[column][*header] : "");
    if (!name.empty() || !cells.characters().empty()) table.add(name, std::move(cells), false);
  }
  table.number_rows({sheet.rows.data() + data.first, sheet.rows.data() + data.last});
  table.is_sheet = !sheet.has_typed_thousands;
  table.has_names = header.has_value();
}

}  // namespace pathmill
