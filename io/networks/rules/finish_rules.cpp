#include "io/networks/rules/finish_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>

#include "io/files/errors.hpp"
#include "io/networks/rules/tag_values.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// Lowers each edge's limit to that in the column.
void add_limits(const Importer& importer, const NamedColumn& column, Dimension dimension,
                IdVector<RowId, double>& limits) {
  const std::string_view unit = dimension == Dimension::hazmat ? "" : unit_in_name(column.name);
  if (!unit.empty() && std::isnan(size_in_text(dimension, fmt::format("1000 {}", unit)))) {
    throw InputError(
        fmt::format("{}: the unit of {} cannot be converted; give its limits in metres or tonnes",
                    importer.edges_label, in_quotes(column.name)));
  }
  IdVector<TextId, double> of_text;
  for (const std::string& text : column.dictionary) {
    const bool takes_unit = !unit.empty() && is_digit(text.back());
    of_text.push_back(limit_in_text(dimension, takes_unit ? fmt::format("{} {}", text, unit) : text));
  }
  std::map<double, double> converted;
  const auto of_number = [&](double number) {
    if (dimension == Dimension::hazmat) return number == 0 ? 0 : not_given;
    if (!(number > 0) || std::isinf(number)) return not_given;  // tables write 0 or -1 for no limit
    const auto [found, is_new] = converted.try_emplace(number, number);
    if (is_new && (!unit.empty() || number >= 100))
      found->second = size_in_text(dimension, fmt::format("{} {}", number, unit));
    return found->second;
  };
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (column.is_blank(row)) continue;
    const double limit = column.is_text() ? of_text[column.codes[row]] : of_number(column.numbers[row]);
    if (std::isnan(limit)) continue;
    limits.resize(column.size(), not_given);
    limits[id_at<RowId>(row)] = std::fmin(limits[id_at<RowId>(row)], limit);
  }
}

// A view writes the profiles out over whole days.
void check_clock(const Importer& importer) {
  const std::optional<Duration> period = importer.named.network.period;
  if (!importer.scale.has_unit())
    throw InputError(
        fmt::format("{}: the times of its closures {}", importer.edges_label, TimeScale::needs_unit));
  const double days = period ? period->value * importer.scale.unit_seconds() / day_seconds : 1;
  if (std::abs(std::remainder(std::max(days, 1 / days), 1)) < 1e-9) return;
  throw InputError(
      importer.edges_label +
      ": it has closures by the clock, and its period does not fit into days; give one that does, "
      "such as --period 24h");
}

}  // namespace

void finish_road_rules(Importer& importer) {
  Network& network = importer.named.network;
  if (!network.edges) return;
  RoadRules rules = std::move(importer.rules);
  bool has_limits = false;
  for (const DimensionNames& names : dimensions) {
    IdVector<RowId, double>& limits = rules.limits[names.dimension];
    for (const Columns::Shared& column : network.edges->columns) {
      const std::string key = name_key(column->name);
      if (key != names.column && !is_one_of(key, names.other_columns)) continue;
      add_limits(importer, *column, names.dimension, limits);
      // For a table of roads, --vehicle gives the size that is held against these.
      if (!importer.is_stored && !rules.vehicle) rules.vehicle = importer.options.vehicle;
    }
    std::set<double> distinct;
    for (const double limit : limits) {
      if (!std::isnan(limit)) distinct.insert(limit);
    }
    rules.distinct_limits[names.dimension].assign(distinct.begin(), distinct.end());
    has_limits |= !limits.empty();
  }
  const auto order = [](const EdgeClosure& closure) { return std::tuple(closure.row, closure.rule); };
  std::ranges::sort(rules.closures, {}, order);
  const auto is_same = [&](const EdgeClosure& a, const EdgeClosure& b) { return order(a) == order(b); };
  rules.closures.erase(std::unique(rules.closures.begin(), rules.closures.end(), is_same),
                       rules.closures.end());
  rules.reads_clock = std::ranges::any_of(rules.rules, &ClosureRule::reads_clock);
  if (rules.reads_clock) check_clock(importer);
  rules.unit_seconds = importer.scale.unit_seconds();
  if (has_limits || rules.vehicle || !rules.rules.empty())
    network.rules = std::make_shared<const RoadRules>(std::move(rules));
}

void drop_columns_of_limits(Importer& importer) {
  if (!importer.named.network.edges) return;
  Columns& columns = importer.named.network.edges->columns;
  std::string keys;
  for (const DimensionNames& names : dimensions)
    keys += fmt::format("{} {} ", names.column, names.other_columns);
  const Columns all = columns;
  for (const Columns::Shared& column : all) {
    const auto is_this = [&](const std::string& name) { return all.find(name) == column.get(); };
    if (is_one_of(name_key(column->name), keys) &&
        std::ranges::none_of(importer.options.edge_columns, is_this))
      columns.erase(column->name);
  }
}

}  // namespace pathmill
