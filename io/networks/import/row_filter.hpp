// Applies `--where` while a table is read.
#pragma once

#include <absl/container/flat_hash_set.h>

#include <cstdint>
#include <string>
#include <vector>

#include "io/networks/import/importer.hpp"
#include "kernels/model/expression/test.hpp"

namespace pathmill {

// The tests of `--where`, put to the cells of a table as they are written: dates and durations too.
class RowFilter {
 public:
  RowFilter(Importer& importer, const Table& table, ColumnFinder& finder);

  // Removes from the block the rows that fail a test.
  void apply(Block& block);
  // Refuses a test that keeps no row, or whose text misses a cell that it nearly equals.
  void report() const;
  // The numbers of the rows that have passed. Empty without a test.
  const std::vector<std::uint32_t>& kept_rows() const { return kept_rows_; }

 private:
  struct Operand {
    TestValue written;
    Value value;                 // unreadable if it is compared as text
    bool is_found = false;       // some cell equals it, or contains it
    std::string near_cell = {};  // the first that nearly does
  };
  struct Check {
    ValueReader reader;
    Relation relation;
    std::vector<Operand> operands;
    absl::flat_hash_set<std::string> seen = {};  // cells that need not be held against the operands again
  };
  struct Filter {
    Predicate test;
    std::vector<Check> checks;  // one for each comparison
  };

  void add(const std::string& text, ColumnFinder& finder);
  static void look_for_near_cells(Check& check, const Block& block);
  double factor_to_cells(const ColumnComparison& comparison, std::size_t column, std::string_view text) const;
  bool is_related(Check& check, const Operand& operand, const Block& block, std::size_t row) const;
  bool passes(Filter& filter, const Block& block, std::size_t row) const;
  double comparable(const Value& value, const Value& other) const;

  Importer* importer_;
  const Table* table_;
  std::vector<Filter> filters_;
  std::size_t seen_ = 0;
  std::vector<std::uint32_t> kept_rows_;
};

}  // namespace pathmill
