// Reads in which directions the rows of a table of edges may be driven, from a column such as `directed` or
// `oneway`.
#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "io/networks/import/importer.hpp"

namespace pathmill {

class DirectionReader {
 public:
  // Takes the column from `finder`, unless --directed or --undirected decides for all rows.
  DirectionReader(Importer& importer, const Table& table, ColumnFinder& finder, std::size_t source,
                  std::size_t target);

  bool exists() const { return column_.has_value(); }
  // A column that is named `directed` is used up. One such as `oneway` stays a further column too.
  std::optional<std::size_t> structural_column() const;

  // Call this before --where thins the block out, so that a way back which it removes is not added again.
  void note_listed_ways(const Block& block);
  // Call this once the block's edges are appended. It turns round those that lead against their row.
  void apply(const Block& block, EdgeTable& edges);

  // The rows that lead both ways, and whose way back the table does not list.
  std::vector<RowId> rows_without_way_back() const;
  const std::vector<RowId>& rows_in_no_direction() const { return in_no_direction_; }
  bool has_one_way_rows() const { return has_one_way_rows_; }

 private:
  enum class Meaning : std::uint8_t { directed, one_way, two_way };  // of a cell that says yes
  enum class Travel : std::uint8_t { forward, backward, both, neither };
  using Ends = std::pair<std::uint64_t, std::uint64_t>;  // hashes of the two ids

  Travel travel_of(const Block& block, std::size_t row);
  std::optional<Travel> meaning_of(const std::string& cell);
  bool has_cell(std::string_view words);
  Ends ends_of(const Block& block, std::size_t row) const;

  const Table& table_;
  std::size_t source_;
  std::size_t target_;
  std::optional<std::size_t> column_;
  Meaning meaning_ = Meaning::directed;
  absl::flat_hash_map<std::string, Travel> known_cells_;
  std::optional<std::set<std::string>> all_cells_;  // in lower case; read only if a code has two meanings
  absl::flat_hash_set<Ends> listed_;                // of the rows that lead both ways
  std::vector<std::pair<RowId, Ends>> two_way_;
  std::vector<RowId> in_no_direction_;
  bool has_one_way_rows_ = false;
};

// Whether a column named like `direction` holds points of the compass or bearings, which restrict nothing.
bool holds_bearings(const Table& table, std::size_t column);

}  // namespace pathmill
