#include "io/networks/import/person_limits.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <type_traits>
#include <utility>

#include "io/networks/import/time_checks.hpp"
#include "io/tables/ids/likeness.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

using Limit = PersonLimits::Limit;

constexpr auto limit_names =
    std::to_array<std::string_view>({"infected_from", "infected_by", "infectious_from", "infectious_until",
                                     "isolated_from", "min_wait", "max_wait", "immune", "through"});

// A plain `infected` or `infectious` says what somebody is, and not when. An `isolate` is a laboratory's.
bool looks_like_person_limit(const std::string& key) {
  if (is_one_of(key, "infectiousness susceptibility")) return false;
  const auto starts = [&](std::string_view start) {
    return key.size() > start.size() && key.starts_with(start);
  };
  const auto is_misspelt = [&](std::string_view name) { return is_one_slip_from(key, name_key(name)); };
  return std::ranges::any_of(std::array{"infected", "infectious", "isolati", "isolated", "quarantin"},
                             starts) ||
         key == "isolated" || std::ranges::any_of(limit_names, is_misspelt) || is_misspelt("susceptibility");
}

}  // namespace

PersonLimits::PersonLimits(Importer& importer, const Table& table, ColumnFinder& finder) : table_(&table) {
  for (std::size_t limit = 0; limit < limit_count; ++limit) {
    const auto column = finder.take(limit_names[limit]);
    if (!column) continue;
    if (limit <= index_of(Limit::isolated_from)) {
      times_[limit].emplace(importer, table, *column);
    } else {
      numbers_[limit] = importer.numbers(table, *column,
                                         limit < index_of(Limit::immune) ? Measure::duration : Measure::flag);
    }
  }
  for (const std::size_t column : finder.left_over()) {
    if (table.dialect == Dialect::pathmill || !looks_like_person_limit(name_key(table.names[column])))
      continue;
    table.refuse(
        fmt::format("the column {0} looks like a limit, and is not understood; name its role, as in "
                    "--column isolated_from={0}, or leave it out with --ignore {0}. The limits are {1}, "
                    "and an outbreak also reads susceptibility and infectiousness",
                    in_quotes(table.names[column]), fmt::join(limit_names, ", ")));
  }
}

PersonLimits::Row PersonLimits::no_limits() {
  Row blank;
  blank.fill(not_given);
  return blank;
}

void PersonLimits::append(const Block& block) {
  const auto is_given = [](const auto& column) { return column.has_value(); };
  if (std::none_of(times_.begin(), times_.end(), is_given) &&
      std::none_of(numbers_.begin(), numbers_.end(), is_given))
    return;
  const std::size_t first = rows.size();
  rows.resize(first + block.size, no_limits());
  for (std::size_t limit = 0; limit < limit_count; ++limit) {
    if (auto& column = times_[limit]) {
      const auto spans = column->read(block);
      const bool is_end = limit == index_of(Limit::infected_by) || limit == index_of(Limit::infectious_until);
      for (std::size_t row = 0; row < block.size; ++row)
        rows[first + row][limit] = is_end ? spans[row].last : spans[row].first;
    } else if (auto& plain = numbers_[limit]) {
      const auto numbers =
          limit >= index_of(Limit::immune)
              ? read_flags(*plain, *table_, block,
                           fmt::format("{} holds wholly or not at all, so write 1 or 0", limit_names[limit]))
              : plain->read_within(block, 0, std::numeric_limits<double>::infinity(),
                                   "correct it, or leave the cell empty", true);
      for (std::size_t row = 0; row < block.size; ++row) rows[first + row][limit] = numbers[row];
    }
  }
  for (std::size_t row = 0; row < block.size; ++row) check(rows[first + row], block, row);
}

void PersonLimits::check(const Row& limits, const Block& block, std::size_t row) const {
  for (const Limit lower : {Limit::infected_from, Limit::infectious_from, Limit::min_wait}) {
    const std::size_t at = index_of(lower);
    if (!(limits[at] > limits[at + 1])) continue;
    table_->refuse(block, row,
                   fmt::format("{} is beyond {}, which nothing could meet; correct one of them",
                               limit_names[at], limit_names[at + 1]));
  }
}

void PersonLimits::check_times(Importer& importer, const NamedNetwork& named) const {
  for (std::size_t limit = 0; limit < limit_count; ++limit) {
    if (!times_[limit]) continue;
    std::vector<double> cells;
    for (const Row& row : rows) cells.push_back(row[limit]);
    const std::string warning = check_times_against_contacts(
        {*table_, limit_names[limit], times_[limit]->numbers().form(), cells}, named, importer.scale);
    if (!warning.empty()) importer.warn(warning);
  }
}

bool PersonLimits::is_case(std::size_t row) const {
  const auto is_given = [](double limit) { return !std::isnan(limit); };
  return row < rows.size() &&
         std::any_of(rows[row].begin(), rows[row].begin() + index_of(Limit::isolated_from), is_given);
}

std::size_t PersonLimits::store(std::span<const VertexId> people, Network& network) const {
  std::size_t replaced = 0;
  const auto fill = [&](Limit limit, auto& column, auto blank, auto convert) {
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const double value = rows[row][index_of(limit)];
      if (std::isnan(value) || people[row] == no_id<VertexId>) continue;
      column.resize(network.vertex_count, blank);
      const auto old = std::exchange(column[people[row]], convert(value));
      if constexpr (!std::is_integral_v<decltype(old)>)
        replaced += old < convert(value) || old > convert(value) ? 1U : 0U;
    }
  };
  VertexTable& own = network.vertices;
  for (const auto& [limit, column] : {std::pair{Limit::infected_from, &own.infected_from},
                                      {Limit::infected_by, &own.infected_by},
                                      {Limit::infectious_from, &own.infectious_from},
                                      {Limit::infectious_until, &own.infectious_until},
                                      {Limit::isolated_from, &own.isolated_from}})
    fill(limit, *column, Instant{not_given}, [](double time) { return Instant{time}; });
  const auto as_duration = [](double wait) { return Duration{wait}; };
  fill(Limit::min_wait, own.min_wait, Duration{not_given}, as_duration);
  fill(Limit::max_wait, own.max_wait, Duration{not_given}, as_duration);
  const auto as_flag = [](double flag) { return static_cast<std::uint8_t>(flag != 0); };
  fill(Limit::immune, own.immune, std::uint8_t{0}, as_flag);
  fill(Limit::through, own.through, std::uint8_t{1}, as_flag);
  return replaced;
}

std::span<const double> read_flags(NumberColumn& column, const Table& table, const Block& block,
                                   std::string_view remedy) {
  const std::span<const double> flags = column.read(block);
  for (std::size_t row = 0; row < block.size; ++row) {
    if (flags[row] == 0 || flags[row] == 1 || std::isnan(flags[row])) continue;
    table.refuse(block, row, column.column(),
                 fmt::format("{} is neither yes nor no; {}", flags[row], remedy));
  }
  return flags;
}

std::string some_ids(const std::vector<std::string>& ids) {
  constexpr std::size_t most_named = 50;
  std::vector<std::string> named;
  for (std::size_t at = 0; at < std::min(ids.size(), most_named); ++at) named.push_back(in_quotes(ids[at]));
  return listed(named) +
         (ids.size() > most_named ? fmt::format(" and {} more", ids.size() - most_named) : "");
}

}  // namespace pathmill
