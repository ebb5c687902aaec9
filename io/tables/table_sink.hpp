// What a format must do to take the rows of a table.
#pragma once

#include <cstddef>
#include <vector>

#include "io/tables/column.hpp"
#include "io/tables/shape.hpp"

namespace pathmill {

// Consecutive rows of a table.
struct TableRows {
  std::vector<Column> columns;
  std::vector<Shape> shapes = {};  // empty, or one for each row

  std::size_t size() const { return columns.empty() ? 0 : columns.front().size(); }
};

// One format's side of the writer. `write` is called at least once, perhaps without rows.
class TableSink {
 public:
  virtual ~TableSink() = default;
  virtual void write(const TableRows& rows) = 0;
  virtual void close() = 0;
  // If not 0, all rows come in one call, and `write` refuses more than these.
  virtual std::size_t most_rows() const { return 0; }
};

}  // namespace pathmill
