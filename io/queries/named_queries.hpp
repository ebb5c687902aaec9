// A batch of queries with all that ties it to the user's table: ids, lines, kept columns and forms of time.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/cells/time_frame.hpp"
#include "io/tables/column.hpp"
#include "io/tables/id_column.hpp"
#include "kernels/model/query.hpp"

namespace pathmill {

// The line or row of its file that each row came from.
class RowPlaces {
 public:
  RowPlaces() = default;
  explicit RowPlaces(bool are_lines) : are_lines_(are_lines) {}

  void add(std::size_t row, std::size_t place) {
    if (jumps_.empty() || jumps_.rbegin()->second + (row - jumps_.rbegin()->first) != place)
      jumps_[row] = place;
  }
  std::string format(std::size_t row) const {
    const auto after = jumps_.upper_bound(row);
    const std::size_t place =
        after == jumps_.begin() ? row : std::prev(after)->second + (row - std::prev(after)->first);
    return (are_lines_ ? "line " : "row ") + std::to_string(place);
  }

 private:
  bool are_lines_ = false;
  std::map<std::size_t, std::size_t> jumps_;
};

// The blocks of a table that a shard has read, which it numbers as if they were the whole.
struct TableExcerpt {
  std::size_t block_rows;
  std::size_t whole_row_count;
  std::vector<std::size_t> blocks;  // rising

  std::size_t own_block(std::size_t whole_block) const {
    return static_cast<std::size_t>(std::lower_bound(blocks.begin(), blocks.end(), whole_block) -
                                    blocks.begin());
  }
  std::uint64_t own_row(std::uint64_t row) const {
    return own_block(row / block_rows) * block_rows + row % block_rows;
  }
  std::uint64_t whole_row(std::uint64_t row) const {
    return blocks[row / block_rows] * block_rows + row % block_rows;
  }
};

// What a table of tours' stops has beyond other queries.
struct TourRows {
  IdColumn ids;                          // the column `tour`
  IdVector<QueryId, std::int32_t> stop;  // the row's number within its tour
  IdVector<QueryId, double> lon;         // NaN where the row has no coordinates
  IdVector<QueryId, double> lat;
};

// A batch with all that ties it to the user's file. A column that the table lacks is empty.
struct NamedQueries {
  QueryTable table;
  QueryDefaults defaults;  // the command line's, in the network's units

  // As given, unknown ones too; for coordinates, the vertex they snapped to. Both have the form of the
  // network's ids, unless some cell does not fit it: then both are text.
  IdColumn source_ids;
  IdColumn target_ids;
  IdColumn ids;                            // the `id` column
  std::vector<Column> kept;                // which the answers repeat
  IdVector<QueryId, double> weights;       // the `weight` column; 0 for an empty cell, which is no trip
  IdVector<QueryId, double> source_snaps;  // metres from the coordinates to their vertex, else NaN
  IdVector<QueryId, double> target_snaps;
  bool snaps_to_edges = false;
  std::optional<TourRows> tours;
  std::vector<QueryId> rows_without_weight;

  IdVector<QueryId, TimeForm> time_forms;  // how each row wrote its times; empty if all are `time_form`
  TimeForm time_form = TimeForm::number;   // that of the first row with a time

  // A route with dates is solved on a clock that starts with its own local day or week, as the profiles do.
  // This is that start. Empty if no row needs one.
  IdVector<QueryId, Duration> clock_starts;

  std::uint64_t hash = 0;  // of all that changes an answer
  std::vector<std::string> warnings;

  std::string label;  // of the table
  RowPlaces places;
  std::optional<TableExcerpt> excerpt;

  std::size_t whole_row_count() const { return excerpt ? excerpt->whole_row_count : table.row_count; }
  std::uint64_t whole_row(QueryId query) const {
    return excerpt ? excerpt->whole_row(index_of(query)) : index_of(query);
  }
  QueryId query_in(std::uint64_t whole_row) const {
    return QueryId{excerpt ? excerpt->own_row(whole_row) : whole_row};
  }
  std::string locate(QueryId query) const { return label + ", " + places.format(index_of(query)); }

  bool is_given(Field field) const {
    return !table.fields[index_of(field)].empty() || defaults.fields.has(field);
  }
  // A row's own value, or the default if that reaches it. The rows must have their questions.
  double number(QueryId row, Field field) const {
    if (!contains(table.question[row].fields, field)) return not_given;
    const auto& cells = table.fields[index_of(field)];
    return cells.empty() || std::isnan(cells[row]) ? defaults.fields.number(field) : cells[row];
  }
  std::string_view text(QueryId row, Field field) const {
    const double position = number(row, field);
    return std::isnan(position) ? std::string_view() : table.texts[static_cast<std::size_t>(position)];
  }

  TimeForm time_form_of(QueryId query) const { return time_forms.empty() ? time_form : time_forms[query]; }

  // From a kernel's instant to the one that files hold and format_instant takes, and back.
  Instant to_file(QueryId query, Instant instant) const {
    return clock_starts.empty() ? instant : instant + clock_starts[query];
  }
  Instant from_file(QueryId query, Instant instant) const {
    return clock_starts.empty() ? instant : instant - clock_starts[query];
  }
};

}  // namespace pathmill
