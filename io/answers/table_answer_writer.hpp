// Puts answers into a TableWriter, with their times as the queries wrote them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/answers/answer_rows.hpp"
#include "io/tables/writing/table_writer.hpp"

namespace pathmill {

TableWriter& write_cell(TableWriter& writer, const AnswerCells& cells, std::size_t row);

// The columns that a table of these answers has.
std::vector<std::string> answer_column_names(const AnswerLayout& layout);

// Borrows the rows.
class AnswerRowWriter {
 public:
  explicit AnswerRowWriter(const AnswerRows& rows);

  // Adds a row's cells, and leaves it to the caller to end the row.
  TableWriter& write(TableWriter& writer, std::size_t row) const;

 private:
  const AnswerLayout* layout_;
  std::optional<AnswerCells> forms_;
  std::vector<AnswerCells> columns_;
  std::vector<bool> are_instants_;
};

}  // namespace pathmill
