#include "io/tables/memory_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/tables/column_names.hpp"

namespace pathmill {

void MemoryTable::add_entry(Entry entry) {
  const Column& column = entry.cells;
  if (entry.problem.empty()) {
    if (rows_ > 0 && column.size() != rows_) {
      refuse(fmt::format("the column {} has {} rows and the others {}", in_quotes(column.name), column.size(),
                         rows_));
    }
    rows_ = column.size();
  }
  names.push_back(column.name);
  units.emplace_back(unit_in_name(column.name));
  columns_.push_back(std::make_shared<const Entry>(std::move(entry)));
}

void MemoryTable::add(Column column) { add_entry({std::move(column)}); }

void MemoryTable::add(const std::string& name, std::vector<std::int64_t> values) {
  Column column(name);
  column.type = CellType::integer;
  column.integers = std::move(values);
  add(std::move(column));
}

void MemoryTable::add(const std::string& name, std::vector<double> values, const std::string& unit) {
  Column column(name);
  column.type = CellType::real;
  column.reals = std::move(values);
  add(std::move(column));
  if (!unit.empty()) units.back() = unit;
}

void MemoryTable::add(const std::string& name, TextColumn texts, bool is_declared_text) {
  Column column(name);
  column.texts = std::move(texts);
  column.is_declared_text = is_declared_text;
  add(std::move(column));
}

void MemoryTable::add_unreadable(const std::string& name, std::size_t row, const std::string& problem) {
  add_entry({Column(name), problem, row});
}

std::vector<std::string> MemoryTable::scan(const std::vector<std::size_t>& columns,
                                           const Visitor& visit) const {
  constexpr std::size_t block_rows = 1 << 15;
  Block block;
  for (const std::size_t column : columns) {
    if (!may_hold_numbers(column))
      refuse(block, columns_[column]->problem_row, column, columns_[column]->problem);
  }
  block.total_rows = rows_;
  block.columns.resize(columns_.size());
  for (std::size_t first = 0; first < rows_; first += block_rows) {
    block.first_place = first;
    block.places.clear();
    block.size = std::min(block_rows, rows_ - first);
    if (!row_numbers_.empty())
      block.places.assign(row_numbers_.data() + first, row_numbers_.data() + first + block.size);
    for (const std::size_t column : columns)
      columns_[column]->cells.show(first, block.size, block.columns[column]);
    if (!visit(block)) break;
  }
  return {};
}

}  // namespace pathmill
