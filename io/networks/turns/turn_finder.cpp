#include "io/networks/turns/turn_finder.hpp"

#include <algorithm>
#include <cmath>

#include "io/tables/limits.hpp"

namespace pathmill {

TurnFinder::TurnFinder(const Importer& importer)
    : importer_(importer),
      named_(importer.named),
      edges_(named_.network.edges.value()),
      exits_(named_.network) {
  const std::vector<std::uint32_t>& file_rows = importer.file_rows;
  if (file_rows.empty()) return;
  const std::size_t count = std::size_t{*std::max_element(file_rows.begin(), file_rows.end())} + 1;
  rows_by_file_row_ =
      sort_into_buckets(file_rows.size(), count, [&](std::size_t row) { return file_rows[row]; });
}

std::optional<VertexId> TurnFinder::vertex(const Table& table, const Block& block, std::size_t row,
                                           std::optional<std::size_t> column) const {
  if (!column || block.columns[*column].is_blank(row)) return std::nullopt;
  return importer_.find_vertex(table, block, row, *column);
}

void TurnFinder::add_headings_of(std::size_t file_row, std::vector<Heading>& headings) const {
  const auto add = [&](RowId row) {
    headings.push_back(forward_on(row));
    if (!edges_.directed && edges_.source[row] != edges_.target[row]) headings.push_back(backward_on(row));
  };
  if (!rows_by_file_row_) {
    if (file_row < edges_.size()) add(id_at<RowId>(file_row));
    return;
  }
  const auto& [first, rows] = *rows_by_file_row_;
  if (file_row + 1 >= first.size()) return;
  for (std::size_t place = first[file_row]; place < first[file_row + 1]; ++place) add(RowId{rows[place]});
}

void TurnFinder::add_headings_between(VertexId tail, VertexId head, std::vector<Heading>& headings) const {
  if (tail == no_id<VertexId>) return;
  for (const Heading exit : exits_[tail]) {
    if (head_of(edges_, exit) == head) headings.push_back(exit);
  }
}

std::span<const double> read_row_numbers(NumberColumn& column, const Table& table, const Block& block) {
  constexpr std::string_view remedy = "the rows of the edges count from 0";
  const std::span<const double> numbers = column.read_within(block, 0, max_table_rows, remedy, true);
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    if (numbers[row] > std::floor(numbers[row]))
      table.refuse(block, row, column.column(), "this is no whole number; " + std::string(remedy));
  }
  return numbers;
}

}  // namespace pathmill
