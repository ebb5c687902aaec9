#include "io/networks/traffic/time_sets.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/tables/cells/time_text.hpp"

namespace pathmill {
namespace {

// As in 01111100_0700_0930: Sunday to Saturday, then holidays.
std::optional<TimeSet> parse_time_day(std::string_view text) {
  if (text.size() != 18 || text.find_first_not_of("01") != 8 || text[8] != '_' || text[13] != '_')
    return std::nullopt;
  const auto clock_at = [&](std::size_t at) {
    return parse_clock(fmt::format("{}:{}", text.substr(at, 2), text.substr(at + 2, 2)));
  };
  const auto start = clock_at(9);
  const auto end = clock_at(14);
  if (!start || !end) return std::nullopt;
  TimeSet set{{}, *start, *end};
  for (std::size_t day = 0; day < 7; ++day) set.days[day] = text[(day + 1) % 7] == '1';
  return set;
}

}  // namespace

std::vector<std::pair<double, double>> TimeSet::spans() const {
  std::vector<std::pair<double, double>> all;
  for (std::size_t day = 0; day < days.size(); ++day) {
    const double midnight = static_cast<double>(day) * seconds_per_day;
    if (days[day]) all.emplace_back(midnight + start, midnight + end + (end > start ? 0 : seconds_per_day));
  }
  return all;
}

bool TimeSet::holds(double second_of_week) const {
  return std::ranges::any_of(spans(), [&](std::pair<double, double> span) {
    return (second_of_week >= span.first && second_of_week < span.second) ||
           second_of_week + 7 * seconds_per_day < span.second;
  });
}

TimeSets read_time_sets(Importer& importer, const Table& table) {
  ColumnFinder finder(table);
  const std::size_t id = finder.require("timeday_id");
  std::vector<NumberColumn> days;
  for (const char* const day :
       {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}) {
    days.push_back(importer.numbers(table, finder.require(day), Measure::flag));
  }
  const std::array ends{finder.require("start_time"), finder.require("end_time")};
  TimeSets sets;
  importer.scan(table, finder, "time sets", [&](Block& block) {
    const auto set_of = [&](std::size_t row) -> TimeSet& { return sets[block.columns[id].spelling(row)]; };
    for (std::size_t day = 0; day < 7; ++day) {
      const std::span<const double> flags = days[day].read(block);
      for (std::size_t row = 0; row < block.size; ++row) set_of(row).days[day] = flags[row] > 0;
    }
    for (std::size_t row = 0; row < block.size; ++row) {
      const auto start = parse_clock(block.columns[ends[0]].spelling(row));
      const auto end = parse_clock(block.columns[ends[1]].spelling(row));
      if (!start || !end)
        table.refuse(block, row, "start_time or end_time is no clock time; write it as 07:30");
      set_of(row).start = *start;
      set_of(row).end = *end;
    }
  });
  return sets;
}

TimeSetReader::TimeSetReader(const Table& table, ColumnFinder& finder, const TimeSets& named)
    : table_(table), named_(named), time_day_(finder.take("time_day")), name_(finder.take("timeday_id")) {}

TimeSet TimeSetReader::read(const Block& block, std::size_t row) const {
  if (const auto set = time_day_ ? parse_time_day(block.columns[*time_day_].spelling(row)) : std::nullopt)
    return *set;
  const auto found = name_ ? named_.find(block.columns[*name_].spelling(row)) : named_.end();
  if (found != named_.end()) return found->second;
  table_.refuse(
      block, row,
      "it needs a time_day such as 01111100_0700_0930, or a timeday_id of time_set_definitions.csv");
}

}  // namespace pathmill
