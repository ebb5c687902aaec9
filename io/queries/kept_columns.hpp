// --keep: columns of the query table that the answers repeat.
#pragma once

#include <string>
#include <vector>

#include "io/queries/named_queries.hpp"
#include "io/tables/cells/value_reader.hpp"
#include "io/tables/column_names.hpp"

namespace pathmill {

class KeptColumnReader {
 public:
  // `names` may be {"all"}. Throws InputError for one that the table lacks.
  KeptColumnReader(const Table& table, ColumnFinder& finder, const std::vector<std::string>& names,
                   const TextOptions& text);

  void append(const Block& block);
  // A column becomes one of numbers only if that changes the spelling of no cell.
  std::vector<Column> finish();

 private:
  std::vector<ValueReader> readers_;
  std::vector<Column> columns_;
};

}  // namespace pathmill
