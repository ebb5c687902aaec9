// Reads a column's cells under the decimal mark and the order of dates that its table uses.
#pragma once

#include <cstddef>

#include "io/tables/cells/value.hpp"
#include "io/tables/table.hpp"

namespace pathmill {

// Reads one column's cells. At the first that has two readings (1,234 or 03/04/2026) it looks through the
// table for one that settles the matter, and throws InputError if there is none.
class ValueReader {
 public:
  ValueReader(const Table& table, std::size_t column, const TextOptions& options);

  // Longitudes and latitudes have no thousands, which settles 47.101.
  void expect_degrees() { holds_degrees_ = true; }
  // Refuses a point in time that a narrow float has rounded.
  void expect_instants() { holds_instants_ = true; }

  Value read(const Block& block, std::size_t row);
  std::size_t column() const { return column_; }

 private:
  Value read_text(const Block& block, std::size_t row);
  void settle_decimal_mark(const Block& block, std::size_t row);
  void settle_date_order(const Block& block, std::size_t row);

  const Table* table_;
  std::size_t column_;
  char decimal_mark_;
  DateOrder date_order_;
  bool holds_degrees_ = false;
  bool holds_instants_ = false;
};

}  // namespace pathmill
