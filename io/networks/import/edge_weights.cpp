#include "io/networks/import/edge_weights.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/networks/import/weight_names.hpp"
#include "io/tables/words.hpp"

namespace pathmill {

WeightReader::WeightReader(Importer& importer, const Table& table, ColumnFinder& finder)
    : importer_(&importer), table_(&table) {
  const ImportOptions& options = importer.options;
  // In pathmill's own layout `length` and `speed` are further columns, and one weight stands for both.
  const bool is_own_layout =
      !table.is_text && finder.lookup("source") && (finder.has("cost") || finder.has("time"));
  // GMNS has no `cost` of its own. Tools add one for their own purposes, and mostly leave it at 0.
  const bool prefers_length = table.dialect == Dialect::gmns && finder.has("length") &&
                              std::ranges::count(importer.roles.pairs, "cost", &ColumnRoles::Pair::role) == 0;
  if (options.cost.empty()) {
    const auto cost =
        prefers_length ? finder.take("length") : finder.take("cost", is_own_layout ? "" : usual::cost);
    if (!importer.is_stored)
      importer.named.is_cost_a_length = cost && is_one_of(name_key(table.names[*cost]), "length distance");
    if (cost) cost_.emplace(importer, table, *cost, Measure::plain);
  } else {
    importer.named.is_cost_a_length = false;
  }
  const std::string time_names =
      finder.has("time", usual::travel_time) ? std::string(usual::travel_time) : "t duration";
  auto time = options.time.empty() ? finder.take("time", time_names) : std::nullopt;
  const bool has_speeds = finder.lookup("length") && finder.has("speed", usual::speed) &&
                          (!is_own_layout || !options.speed_unit.empty());
  if (const auto named = find_time_by_name(table, finder);
      named && options.time.empty() && !finder.has_given("time") && !has_speeds)
    time = finder.take("time", name_key(table.names[*named]));
  if (time) time_.emplace(importer, table, *time, Measure::duration);
  if (!options.cost.empty()) cost_.emplace(importer, table, finder, options.cost, Measure::plain);
  if (!options.time.empty()) time_.emplace(importer, table, finder, options.time, Measure::duration);
  if (!time_ && has_speeds) find_speeds(finder);
  note_origins(finder);
  importer.cost_is_time = !cost_;
  if (!cost_ || (!time_ && !speeds_)) importer.named.has_one_weight = true;
  importer.has_no_weights = !cost_ && !time_ && !speeds_;
  if (importer.has_no_weights && options.time_profiles.empty()) {
    finder.refuse_missing("no column 'cost' or 'time'",
                          "name one with --cost NAME or --time NAME, or count edges with --cost 1");
  }
}

void WeightReader::note_origins(const ColumnFinder& finder) {
  const bool has_updates = importer_->options.changes_weights();
  if (cost_) cost_->keep_terms(importer_->cost_origin.terms, has_updates);
  if (time_) time_->keep_terms(importer_->time_origin.terms, has_updates);
  importer_->time_origin.is_length_over_speed = speeds_.has_value();
  if (!time_ || time_->terms().size() != 1 || time_->terms()[0].factor == 0) return;
  const SumTerm& time = time_->terms()[0];
  const auto column = finder.lookup(time.column);
  if (!column) return;
  // A cost reads the time's column in that column's own unit.
  const double own_seconds = parse_seconds(table_->units[*column]).value_or(0);
  const bool is_converted = time.factor == time.divisor && own_seconds > 0;
  for (OriginTerm& term : importer_->cost_origin.terms) {
    if (term.key == name_key(table_->names[*column]))
      term.per_time =
          is_converted ? importer_->scale.unit_seconds() / own_seconds : time.divisor / time.factor;
  }
}

void WeightReader::find_speeds(ColumnFinder& finder) {
  const auto length = finder.lookup("length");
  const auto speed = length ? finder.take("speed", usual::speed) : std::nullopt;
  if (!speed) return;
  finder.mark_taken(*length);
  importer_->has_used_default_speed = true;
  speeds_.emplace(Speeds{
      importer_->numbers(*table_, *length, Measure::plain),
      importer_->numbers(*table_, *speed, Measure::plain),
      SpeedConverter(*importer_, *table_, table_->units[*length], unit_of_speed(*table_, *speed), true)});
}

std::span<const double> WeightReader::times_from_speeds(const Block& block) {
  const auto lengths = speeds_->length.read_within(block, 0, INFINITY, "a length is at least 0",
                                                   table_->dialect == Dialect::gmns);
  const auto speeds = speeds_->speed.read(block);
  times_.resize(block.size);
  for (std::size_t row = 0; row < block.size; ++row) {
    if (speeds[row] < 0)
      table_->refuse(block, row, speeds_->speed.column(), "the speed is negative; correct it");
    const std::optional<double> fallback = importer_->options.default_speed;
    // In GMNS a link without a speed is closed, as is one without a length, unless link_tod gives it one.
    if (std::isnan(speeds[row]) && !fallback && table_->dialect != Dialect::gmns) {
      table_->refuse(
          block, row, speeds_->speed.column(),
          "the cell is empty; give a speed for such edges with --default-speed, or close them with "
          "--default-speed 0");
    }
    const double speed = std::isnan(speeds[row]) ? fallback.value_or(0) : speeds[row];
    if (speed == 0) ++without_speed_;
    if (std::isnan(lengths[row])) ++without_length_;
    times_[row] = speeds_->converter.time_of(lengths[row], speed);
  }
  return times_;
}

void WeightReader::append(const Block& block, EdgeTable& edges) {
  std::span<const double> costs;
  if (cost_) costs = cost_->read(block);
  if (importer_->has_no_weights) times_.assign(block.size, NAN);
  const std::span<const double> times = time_     ? time_->read(block)
                                        : speeds_ ? times_from_speeds(block)
                                        : cost_   ? costs
                                                  : times_;
  append_numbers(edges.cost, cost_ ? costs : times);
  append_numbers(edges.time, times);
}

void WeightReader::report(const ColumnFinder& finder, std::size_t source) const {
  if (without_speed_ > 0)
    importer_->note(
        fmt::format("{}: {} edges have no speed, or 0, and are closed; --default-speed fills empty cells",
                    table_->label, without_speed_));
  if (const std::size_t blank =
          std::max({without_length_, cost_ ? cost_->blank_rows() : 0, time_ ? time_->blank_rows() : 0}))
    importer_->note(
        fmt::format("{}: {} edges have an empty cell where their weight comes from, and are closed",
                    table_->label, blank));
  if (cost_.has_value() == (time_ || speeds_)) return;
  importer_->note(fmt::format("{}: the {} stands for the {} too", table_->label, cost_ ? "cost" : "time",
                              cost_ ? "time" : "cost"));
  if (finder.has_given(cost_ ? "time" : "cost")) return;
  std::vector<std::string> names = (cost_ ? possible_times : possible_costs)(*table_, finder, source);
  for (std::string& name : names) name = in_quotes(name);
  (cost_ ? importer_->named.possible_times : importer_->named.possible_costs) = listed(names);
}

}  // namespace pathmill
