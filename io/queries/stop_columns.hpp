// Reads what sets a table of tours' stops apart from other queries: each row is one stop, `tour` says whose,
// and a tour's first row describes the vehicle for all.
#pragma once

#include <optional>
#include <vector>

#include "io/queries/place_column.hpp"
#include "io/tables/column_names.hpp"

namespace pathmill {

// Whether the kind `tour` is asked for, or the table has that column and names no source.
bool holds_tours(const Table& table, const QueryOptions& options);

// The cells that each stop has for itself. All others are the tour's.
inline constexpr FieldSet stop_fields =
    set_of(Field::service, Field::arrive_after, Field::arrive_by, Field::approach);

class StopColumns {
 public:
  StopColumns(const Table& table, ColumnFinder& finder, const QueryOptions& options);

  PlaceColumn places(const NamedNetwork& named) const {
    return {table_, named, options_, vertex_, lon_column_, lat_column_};
  }
  void append(const Block& block);
  // Once all other columns are read. Gives every row the cells of its tour's first.
  void finish(TypedQueries& typed);

 private:
  void number_tours(NamedQueries& queries) const;

  const Table& table_;
  const QueryOptions& options_;
  std::optional<std::size_t> tour_;
  std::optional<std::size_t> vertex_;
  std::optional<std::size_t> lon_column_;
  std::optional<std::size_t> lat_column_;
  std::optional<ValueReader> lon_;
  std::optional<ValueReader> lat_;
  IdColumnBuilder ids_;
  TourRows rows_;
};

}  // namespace pathmill
