// Finds the vertices and the directed edges that the cells of a table of turns name.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "io/networks/import/importer.hpp"
#include "kernels/model/turn_rules.hpp"

namespace pathmill {

class TurnFinder {
 public:
  explicit TurnFinder(const Importer& importer);

  const Network& network() const { return named_.network; }
  const EdgeTable& edges() const { return edges_; }
  const Exits& exits() const { return exits_; }

  // Nothing for an empty cell or an absent column, and no_id for an id that no vertex has.
  std::optional<VertexId> vertex(const Table& table, const Block& block, std::size_t row,
                                 std::optional<std::size_t> column) const;

  // Appends the headings of a row of the file of edges: none if it was left out, and two if it is undirected.
  void add_headings_of(std::size_t file_row, std::vector<Heading>& headings) const;
  void add_headings_between(VertexId tail, VertexId head, std::vector<Heading>& headings) const;

 private:
  const Importer& importer_;
  const NamedNetwork& named_;
  const EdgeTable& edges_;
  Exits exits_;
  std::optional<Buckets> rows_by_file_row_;  // absent if the rows are the file's
};

// Reads a column of row numbers. NaN for an empty cell.
std::span<const double> read_row_numbers(NumberColumn& column, const Table& table, const Block& block);

}  // namespace pathmill
