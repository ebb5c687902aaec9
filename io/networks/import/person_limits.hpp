// The columns that limit one person, in a table of vertices or in a line list.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "io/networks/import/day_column.hpp"

namespace pathmill {

class PersonLimits {
 public:
  enum class Limit : std::uint8_t {
    infected_from,
    infected_by,
    infectious_from,
    infectious_until,
    isolated_from,
    min_wait,
    max_wait,
    immune,
    through,
  };
  static constexpr std::size_t limit_count = 9;
  using Row = std::array<double, limit_count>;  // NaN sets no limit

  static Row no_limits();

  // The keys of the columns, for FurtherColumns::Choice::reserved.
  static constexpr std::string_view keys =
      "infectedfrom infectedby infectiousfrom infectiousuntil isolatedfrom minwait maxwait immune through";

  // Takes those of the columns that `finder` still has.
  PersonLimits(Importer& importer, const Table& table, ColumnFinder& finder);

  void append(const Block& block);
  // Throws InputError, for the block's row `row`, if one of its windows ends before it starts.
  void check(const Row& limits, const Block& block, std::size_t row) const;

  // Throws InputError if a column's times cannot be in the unit of the contacts of `named`.
  void check_times(Importer& importer, const NamedNetwork& named) const;

  // Whether the row says when its person was infected or infectious.
  bool is_case(std::size_t row) const;

  // Gives each row's limits to the person at its position, unless that is no_id. Other limits stay.
  // Returns how many values it replaces by others.
  std::size_t store(std::span<const VertexId> people, Network& network) const;

  std::vector<Row> rows;

 private:
  const Table* table_;
  std::array<std::optional<DayColumn>, limit_count> times_;
  std::array<std::optional<NumberColumn>, limit_count> numbers_;
};

// A block's cells as 1, 0 or NaN. Any other number is refused, since a half is neither yes nor no.
std::span<const double> read_flags(NumberColumn& column, const Table& table, const Block& block,
                                   std::string_view remedy);

// "'a', 'b' and 3 more", for a warning.
std::string some_ids(const std::vector<std::string>& ids);

}  // namespace pathmill
