// A table whose columns are in memory.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "io/tables/table.hpp"
#include "io/tables/text_column.hpp"

namespace pathmill {

// Columns that a reader has worked out or that a program has given, offered as a table so that all checks and
// options apply to them. The columns must be equally long. Copies share them.
class MemoryTable : public Table {
 public:
  void add(const std::string& name, std::vector<std::int64_t> values);
  void add(const std::string& name, std::vector<double> values, const std::string& unit = {});
  void add(const std::string& name, TextColumn texts, bool is_declared_text = true);
  void add(Column column);
  // A column that is refused for this cell, but only if somebody reads it.
  void add_unreadable(const std::string& name, std::size_t row, const std::string& problem);
  // For messages. Rows otherwise count from 0.
  void number_rows(std::vector<std::size_t> numbers) { row_numbers_ = std::move(numbers); }

  std::vector<std::string> scan(const std::vector<std::size_t>& columns, const Visitor& visit) const override;
  bool may_hold_numbers(std::size_t column) const override { return columns_[column]->problem.empty(); }
  bool can_scan(std::size_t column, std::size_t /*beside*/) const override {
    return may_hold_numbers(column);
  }

 private:
  struct Entry {
    Column cells;
    std::string problem = {};
    std::size_t problem_row = 0;
  };

  void add_entry(Entry entry);

  std::vector<std::shared_ptr<const Entry>> columns_;
  std::vector<std::size_t> row_numbers_;
  std::size_t rows_ = 0;
};

}  // namespace pathmill
