// The state that the readers of a network's tables share.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "io/networks/import/import_options.hpp"
#include "io/networks/import/link_uses.hpp"
#include "io/networks/import/weight_origins.hpp"
#include "io/networks/named_network.hpp"
#include "io/tables/cells/number_column.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/ids/id_numbering.hpp"
#include "io/tables/table_hints.hpp"
#include "kernels/model/query.hpp"
#include "kernels/model/rules/road_rules.hpp"

namespace pathmill {

inline constexpr std::string_view closed_column_names = "isclosed roadclosed blocked";  // besides `closed`

// A table of vertices or profiles.
struct SideTable {
  std::unique_ptr<Table> table;
  bool is_given = false;  // in a file of its own, and not as a part of the network's
  bool is_feed = false;   // of --speeds
};

struct Importer {
  explicit Importer(ImportOptions given);

  ImportOptions options;
  NamedNetwork named;
  TimeScale scale;
  ColumnRoles roles;
  IdNumbering vertices;  // until it is finished, the tables hold its codes
  IdNumbering cost_profiles;
  IdNumbering time_profiles;
  bool has_no_weights = false;  // the time profiles must supply them
  bool cost_is_time = false;
  bool has_read_foreign_table = false;  // one that pathmill has not written
  bool is_stored = false;               // the edges come from a network that pathmill wrote
  bool has_reverse_costs = false;       // the edges are in pgRouting's form
  bool has_used_speeds = false;
  bool has_used_default_speed = false;
  bool has_used_profile_values = false;
  std::size_t scanned_rows = 0;  // of the last table, before --where
  // Each edge's row in its file, before --where and added ways back. Empty if every edge has its own number.
  std::vector<std::uint32_t> file_rows;
  std::vector<std::uint32_t> line_rows;  // for each edge, its row among the table's `lines`, if that has any
  // Empty, or 1 for an edge that a column `closed` closes. It keeps its time until the last update has had
  // its say.
  IdVector<RowId, std::uint8_t> is_closed;
  std::string edges_label;
  Instant last_time_of_stays = Instant::always();  // a date alone counts with its whole day
  std::string updated_columns;                     // the keys of the updates' columns, with spaces between
  std::string short_length_unit;                   // GMNS's, in which segments are measured
  RoadRules rules;                                 // until they are finished
  std::map<std::string, RuleId> rule_ids;
  LinkUses uses;
  WeightOrigin cost_origin;
  WeightOrigin time_origin;
  std::map<RowId, double> cost_moved_to_profile;
  std::string unbounded_profiles;  // a table of profiles whose times go past one day

  EdgeTable& edges();  // throws InputError if there are none
  TableHints hints(const std::string& columns = {}) const;
  NumberColumn numbers(const Table& table, std::size_t column, Measure measure) {
    return {table, column, measure, scale, options.text};
  }

  // The closure rule with this text, which is added if it is new.
  RuleId rule_of(const std::string& text);

  // The vertex that a side table's cell names, or no_id if it lies outside the network. Refuses an id that
  // nearly matches one. The vertices must be finished.
  VertexId find_vertex(const Table& table, const Block& block, std::size_t row, std::size_t column) const;

  // Scans the columns that `finder` has handed out, and notes how they were understood.
  void scan(const Table& table, const ColumnFinder& finder, std::string_view what,
            const std::function<void(Block&)>& visit);
  void note(std::string line) { named.notes.push_back(std::move(line)); }
  void warn(std::string line) { named.warnings.push_back(std::move(line)); }

  // Refuses a side table none of whose rows match, and warns if fewer than `expected_percent` do.
  // `first_miss` locates a row that does not.
  void report_matches(const Table& table, std::size_t matched, std::size_t rows, std::string_view with,
                      double expected_percent = 100, const std::string& first_miss = {});
};

// Asks for huge pages, which spare most of the page faults of filling an array.
void advise_huge_pages(void* memory, std::size_t bytes);

// Sets room aside for the rows of a table when its first block arrives.
template <class... T>
void reserve_rows(const Block& block, std::vector<T>&... columns) {
  const auto reserve = [&](auto& column) {
    if (column.capacity() > 0) return;
    column.reserve(block.total_rows);
    advise_huge_pages(column.data(), column.capacity() * sizeof(column[0]));
  };
  (reserve(columns), ...);
}

template <class T>
void append_numbers(std::vector<T>& column, std::span<const double> numbers) {
  const std::size_t first = column.size();
  column.resize(first + numbers.size());
  T* const added = column.data() + first;
  // Adding zero turns -0 into 0.
#pragma omp simd
  for (std::size_t row = 0; row < numbers.size(); ++row) added[row].value = numbers[row] + 0.0;
}

}  // namespace pathmill
