#include "io/answers/tally.hpp"

#include <algorithm>
#include <array>
#include <optional>

namespace pathmill {

void Tally::add(const AnswerRows& rows) {
  const AnswerCells status = rows.cells("status");
  const AnswerCells reason = rows.cells("reason");
  const AnswerCells kernel = rows.cells("kernel");
  row_count += rows.size();
  // Neighbouring rows mostly have the same codes, so each stretch of them is counted at once.
  for (std::size_t first = 0, last = 0; first < rows.size(); first = last) {
    const auto codes_of = [&](std::size_t row) {
      return std::array{status.integer(row), reason.integer(row), kernel.integer(row)};
    };
    const auto codes = codes_of(first);
    while (last < rows.size() && codes_of(last) == codes) ++last;
    Count& count = by_status_and_reason[{codes[0], codes[1]}];
    if (count.rows == 0) count.first_query = rows.query(first);
    count.rows += last - first;
    by_kernel[codes[2]] += last - first;
  }
  const std::optional<AnswerCells> ongoing = rows.find_figure(Figure::ongoing);
  for (std::size_t row = 0; ongoing && row < rows.size(); ++row) {
    cut_short_count += ongoing->number(row) > 0 ? 1U : 0U;
    most_ongoing = std::max(most_ongoing, ongoing->number(row));
  }
}

}  // namespace pathmill
