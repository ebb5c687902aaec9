// The columns that limit one person, in a table of vertices or in a line list.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "io/networks/import/day_column.hpp"
#include "io/networks/import/time_doubts.hpp"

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

  // Of the columns that the table has.
  void doubt(const TimeDoubts& doubts) const;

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

// "'a', 'b' and 3 more", for a warning.
std::string some_ids(const std::vector<std::string>& ids);

}  // namespace pathmill
