#include "io/networks/import/weighted_sum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "io/files/errors.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/units.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr std::string_view weight_remedy = "a weight is at least 0, and inf closes an edge";

}  // namespace

ColumnSum parse_sum_option(std::string_view text, std::string_view option) {
  try {
    return parse_sum(text);
  } catch (const ExpressionError& error) {
    throw InputError(fmt::format("{} {} is not a weighted sum of columns such as 'toll + 0.25*length'; {}",
                                 option, in_quotes(text), error.what()));
  }
}

std::string unit_of_table_column(const Importer& importer, const Table& table, std::size_t column) {
  if (!table.units[column].empty()) return table.units[column];
  const std::string key = name_key(table.names[column]);
  if (is_one_of(key, "length distance"))
    return importer.options.length_unit.empty() ? importer.named.length_unit : importer.options.length_unit;
  const bool is_time = is_one_of(key, "time duration") || is_one_of(key, usual::travel_time);
  if (is_time && !importer.scale.frame().unit_came_from_dates) return importer.scale.frame().unit;
  return key == "speed" ? importer.options.speed_unit : "";
}

WeightedSum::WeightedSum(Importer& importer, const Table& table, std::size_t column, Measure measure)
    : table_(&table),
      measure_(measure),
      terms_{{1, 1, table.names[column]}},
      columns_{importer.numbers(table, column, measure)} {
  let_set_unit(importer);
}

void WeightedSum::let_set_unit(const Importer& importer) {
  if (measure_ == Measure::duration || (measure_ == Measure::instant && !importer.named.network.edges))
    columns_.back().may_set_unit();
}

WeightedSum::WeightedSum(Importer& importer, const Table& table, ColumnFinder& finder,
                         const std::string& text, Measure measure)
    : table_(&table), measure_(measure), option_(measure >= Measure::duration ? "--time" : "--cost") {
  const bool is_one_name = std::find(table.names.begin(), table.names.end(), text) != table.names.end();
  terms_ = is_one_name ? std::vector<SumTerm>{{1, 1, text}} : parse_sum_option(text, option_).terms;
  // A sum that rescales a column gives plain numbers, whatever unit that column has.
  const bool is_rescaled = std::any_of(terms_.begin(), terms_.end(), [](const SumTerm& term) {
    return !term.column.empty() && term.factor != term.divisor;
  });
  for (SumTerm& term : terms_) {
    if (term.column.empty()) continue;
    const std::size_t column = finder.named(term.column, option_);
    finder.mark_taken(column);
    if (term.column != table.names[column]) {
      const std::string own = unit_of_table_column(importer, table, column);
      const std::optional<double> factor = factor_to_own_unit(term.column, own);
      if (!factor) table.refuse(fmt::format("in {}, {}", option_, inconvertible_unit(term.column, own)));
      // A time that is read as one ends up in the network's unit, whichever the name has.
      if (is_rescaled || measure < Measure::duration) term.divisor *= *factor;
    }
    columns_.push_back(importer.numbers(table, column, is_rescaled ? Measure::plain : measure));
    let_set_unit(importer);
  }
  finder.add_reading(fmt::format("{} = {}", option_.substr(2), in_quotes(text)));
}

void WeightedSum::keep_terms(std::vector<OriginTerm>& kept, bool keeps_cells) {
  if (keeps_cells) kept_ = &kept;
  auto column = columns_.begin();
  for (const SumTerm& term : terms_) {
    kept.push_back({"", term.factor, term.divisor});
    if (term.column.empty()) continue;
    kept.back().key = name_key(table_->names[column->column()]);
    kept.back().unit = table_->units[column->column()];
    kept.back().measure = (column++)->measure();
  }
}

std::span<const double> WeightedSum::read_term(const Block& block, std::size_t term, NumberColumn& column,
                                               double least, std::string_view remedy) {
  const bool is_toll = name_key(terms_[term].column) == "toll";  // tables leave it empty where there is none
  const bool blank_closes =
      !is_toll && (table_->dialect == Dialect::tntp || table_->dialect == Dialect::gmns);
  std::span<const double> values =
      column.read_within(block, least, INFINITY, remedy, is_toll || blank_closes);
  if (blank_closes) {
    filled_.assign(values.begin(), values.end());
    for (double& value : filled_) {
      if (!std::isnan(value)) continue;
      value = std::copysign(INFINITY, terms_[term].factor / terms_[term].divisor);
      ++blank_rows_;
    }
    values = filled_;
  }
  if (kept_ != nullptr)
    (*kept_)[term].values.insert((*kept_)[term].values.end(), values.begin(), values.end());
  return values;
}

std::span<const double> WeightedSum::read(const Block& block) {
  const bool is_one_column =
      terms_.size() == 1 && columns_.size() == 1 && terms_[0].factor == terms_[0].divisor;
  if (is_one_column && measure_ == Measure::instant)
    return columns_[0].read_within(block, -DBL_MAX, DBL_MAX, "a contact needs a time");
  if (is_one_column && name_key(terms_[0].column) != "toll")
    return read_term(block, 0, columns_[0], 0, weight_remedy);
  sums_.assign(block.size, 0);
  auto column = columns_.begin();
  for (const SumTerm& term : terms_) {
    std::span<const double> values;
    if (!term.column.empty()) {
      values = read_term(block, static_cast<std::size_t>(&term - terms_.data()), *column++, -HUGE_VAL,
                         fmt::format("{} needs a number there", option_));
    }
    for (std::size_t row = 0; row < block.size && term.factor != 0; ++row) {
      const double value = values.empty() ? 1 : values[row];
      if (!std::isnan(value)) sums_[row] += value * term.factor / term.divisor;
    }
  }
  for (std::size_t row = 0; row < block.size; ++row) {
    sums_[row] = tidy_decimal(sums_[row]);
    const bool is_instant = measure_ == Measure::instant;
    if (is_instant ? std::isfinite(sums_[row]) : sums_[row] >= 0) continue;
    table_->refuse(block, row,
                   fmt::format("{} gives {}; {}", option_, sums_[row],
                               is_instant ? "a contact needs a time" : weight_remedy));
  }
  return sums_;
}

}  // namespace pathmill
