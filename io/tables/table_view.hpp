// A base for tables that add to, or change, the rows of another.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "io/tables/table.hpp"

namespace pathmill {

// A table that shows the rows of another in its own way.
class TableView : public Table {
 public:
  explicit TableView(std::unique_ptr<Table> table) : Table(*table), table_(std::move(table)) {}

  bool may_hold_numbers(std::size_t column) const override {
    return column < table_->names.size() && table_->may_hold_numbers(column);
  }
  bool can_scan(std::size_t column, std::size_t beside) const override {
    return std::max(column, beside) >= table_->names.size() || table_->can_scan(column, beside);
  }

 protected:
  // Scans the other table for `columns` and `more`, which may repeat each other.
  std::vector<std::string> scan_with(std::vector<std::size_t> columns, const std::vector<std::size_t>& more,
                                     const Visitor& visit) const {
    columns.insert(columns.end(), more.begin(), more.end());
    std::sort(columns.begin(), columns.end());
    columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
    return table_->scan(columns, visit);
  }

  std::unique_ptr<Table> table_;
};

}  // namespace pathmill
