#include "io/answers/tally.hpp"

namespace pathmill {

void Tally::add(const AnswerRows& rows) {
  const AnswerCells status = rows.cells("status");
  const AnswerCells reason = rows.cells("reason");
  const AnswerCells kernel = rows.cells("kernel");
  row_count += rows.size();
  for (std::size_t row = 0; row < rows.size(); ++row) {
    Count& count = by_status_and_reason[{status.integer(row), reason.integer(row)}];
    if (count.rows++ == 0) count.first_query = rows.query(row);
    ++by_kernel[kernel.integer(row)];
  }
}

}  // namespace pathmill
