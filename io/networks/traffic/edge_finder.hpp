// Finds the edges that the rows of a side table mean: by `id`, by `row`, or by `source` and `target`.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/networks/import/importer.hpp"
#include "io/tables/ids/similar_ids.hpp"

namespace pathmill {

class EdgeFinder {
 public:
  // What a source and a target mean that several edges join.
  enum class Parallel : bool { is_refused, means_all };

  EdgeFinder(Importer& importer, const Table& table, ColumnFinder& finder,
             Parallel parallel = Parallel::is_refused);

  // Several edges may share an id, as the two directions of a link do. There are none for an id that lies
  // outside the network, and one that nearly matches is refused. Valid until the next call.
  const std::vector<RowId>& find(const Block& block, std::size_t row);

  // The part of a time, cost or toll in the row last found that goes to this one of its edges. For a road of
  // several segments that takes --share-by-length, unless the amount is 0 or infinite.
  double part_of(double amount, RowId edge);

  // A feed covers more than one network, so the rows that lie outside this one are only noted.
  void report(bool is_feed = false) const;

 private:
  void find_by_key(std::uint64_t key);
  void find_by_ends(VertexId source, VertexId target);
  void find_by_id(const std::string& id);
  std::string id_in(const Block& block, std::size_t row, std::size_t column) const;
  std::uint64_t key_of_ends(VertexId source, VertexId target) const;

  void measure_road();

  Importer* importer_;
  const NamedNetwork* named_;
  const Table* table_;
  Parallel parallel_;
  std::optional<std::size_t> id_;
  std::optional<std::size_t> row_;
  std::size_t source_ = 0;
  std::size_t target_ = 0;
  std::vector<std::pair<std::uint64_t, RowId>> keyed_rows_;  // sorted
  std::vector<std::uint32_t> first_of_source_;  // in `keyed_rows_`, if they are keyed by their ends
  std::vector<RowId> found_;
  std::size_t seen_ = 0;
  std::size_t matched_ = 0;
  std::string first_miss_;
  std::optional<double> road_length_;  // of `found_` in one direction, once it is known; 0 for one segment
  const NamedColumn* lengths_ = nullptr;
  std::unique_ptr<SimilarIds> similar_ids_;
  const Block* block_ = nullptr;  // with `block_row_`, the row last found
  std::size_t block_row_ = 0;
};

}  // namespace pathmill
