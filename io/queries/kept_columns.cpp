#include "io/queries/kept_columns.hpp"

#include <algorithm>
#include <charconv>

#include "io/tables/cells/csv_cell.hpp"
#include "io/tables/cells/time_scale.hpp"
#include "io/tables/ids/id_cell.hpp"

namespace pathmill {
namespace {

std::string format_kept_cell(ValueReader& reader, const Block& block, std::size_t row) {
  const Cells& cells = block.columns[reader.column()];
  std::string text;
  if (cells.is_blank(row)) return text;
  if (cells.type == CellType::real) {
    append_csv_number(text, cells.reals[row]);
  } else if (cells.ticks == Ticks::none) {
    text = cells.spelling(row);
  } else {
    const Value time = reader.read(block, row);
    text = format_instant({time.number}, time.is_date() ? time_form_of(time) : TimeForm::clock, {"s", ""});
  }
  return text;
}

// The texts become numbers only if each is exactly how its number is written, so that 007 stays 007.
void make_numbers(Column& column) {
  Column integers(column.name);
  for (std::size_t row = 0; row < column.size() && integers.size() == row; ++row) {
    if (const std::optional<std::int64_t> integer = short_integer(column.texts[row]))
      integers.add_integer(*integer);
  }
  if (integers.size() == column.size()) {
    integers.type = CellType::integer;
    column = std::move(integers);
    return;
  }
  Column reals(column.name);
  for (std::size_t row = 0; row < column.size(); ++row) {
    const std::string_view text = column.texts[row];
    double number = not_given;
    std::from_chars(text.data(), text.data() + text.size(), number);
    reals.add_real(number);
    if (reals.spelling(row) != text) return;
  }
  column = std::move(reals);
}

}  // namespace

KeptColumnReader::KeptColumnReader(const Table& table, ColumnFinder& finder,
                                   const std::vector<std::string>& names, const TextOptions& text) {
  std::vector<std::size_t> columns;
  const auto keep = [&](std::size_t column) {
    if (std::count(columns.begin(), columns.end(), column) == 0) columns.push_back(column);
  };
  for (const std::string& name : names) {
    if (name != "all") keep(finder.named(name, "--keep"));
    for (std::size_t column = 0; name == "all" && column < table.names.size(); ++column) {
      if (!table.names[column].empty()) keep(column);
    }
  }
  for (const std::size_t column : columns) {
    finder.mark_taken(column);
    readers_.emplace_back(table, column, text);
    columns_.emplace_back(table.names[column]);
  }
}

void KeptColumnReader::append(const Block& block) {
  for (std::size_t index = 0; index < readers_.size(); ++index) {
    columns_[index].is_declared_text |= block.columns[readers_[index].column()].is_declared_text;
    for (std::size_t row = 0; row < block.size; ++row)
      columns_[index].texts.push_back(format_kept_cell(readers_[index], block, row));
  }
}

std::vector<Column> KeptColumnReader::finish() {
  for (Column& column : columns_) {
    if (!column.is_declared_text) make_numbers(column);
  }
  return std::move(columns_);
}

}  // namespace pathmill
