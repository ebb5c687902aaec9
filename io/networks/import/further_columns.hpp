// Reads the columns of edges, contacts and vertices that have no role, for tests and sums to use.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/networks/import/importer.hpp"
#include "kernels/model/columns.hpp"

namespace pathmill {

// Reads the columns of a table that have no role in it: as numbers if every cell is one, and else as text.
class FurtherColumns {
 public:
  // Lists are of keys, as name_key gives them, with spaces between.
  struct Choice {
    std::vector<std::size_t> structural;  // the columns that have a role
    std::string reserved;                 // would get a role when the stored network is read again
    std::string always;                   // are read even if the options do not ask for all
    std::vector<std::string> summed{};    // must be there, and hold numbers
  };

  // Marks in `finder` the columns that it wants scanned.
  FurtherColumns(Importer& importer, const Table& table, ColumnFinder& finder, const Choice& choice);

  void append(const Block& block);
  // With a row for each that was appended.
  Columns finish();

 private:
  struct Reading {
    NumberColumn reader;
    bool must_hold_numbers = false;
    std::vector<double> numbers{};
    std::optional<TextColumnBuilder> texts{};
    bool is_too_wide = false;
    bool is_chance = false;  // a contact's `probability` or `rate`
  };

  void turn_to_text(Reading& reading) const;

  Importer* importer_;
  const Table* table_;
  std::vector<Reading> readings_;
  std::vector<std::pair<std::size_t, std::size_t>> places_;  // of the rows so far, as runs [first, last)
};

// One column below another. One of them may be null, for empty cells.
NamedColumn stacked_column(const NamedColumn* upper, std::size_t upper_rows, const NamedColumn* lower,
                           std::size_t lower_rows);
// The columns of two tables, one below the other. Cells are empty where a table lacks the column.
Columns stacked(const Columns& upper, std::size_t upper_rows, const Columns& lower, std::size_t lower_rows);

// Lets tests name the ids of edges and of people, as the column `id`, and compare with dates and durations.
void prepare_for_tests(Importer& importer);

}  // namespace pathmill
