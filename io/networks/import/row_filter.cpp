#include "io/networks/import/row_filter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/files/errors.hpp"
#include "io/networks/import/weighted_sum.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_text.hpp"
#include "io/tables/cells/units.hpp"
#include "io/tables/ids/likeness.hpp"

namespace pathmill {

RowFilter::RowFilter(Importer& importer, const Table& table, ColumnFinder& finder)
    : importer_(&importer), table_(&table) {
  for (const std::string& text : importer.options.where) {
    try {
      add(text, finder);
    } catch (const ExpressionError& error) {
      throw InputError(fmt::format("--where {} is not a test such as 'distance <= 10'; {}", in_quotes(text),
                                   error.what()));
    }
  }
}

void RowFilter::add(const std::string& text, ColumnFinder& finder) {
  Filter filter{parse_test(text), {}};
  for (const ColumnComparison& comparison : filter.test.comparisons) {
    const std::size_t column = finder.named(comparison.column, "--where");
    finder.mark_taken(column);
    const double factor = factor_to_cells(comparison, column, text);
    std::vector<Operand> operands;
    for (const TestValue& written : comparison.values) {
      Value value = parse_value(written.text, '.', importer_->options.text.date_order);
      if (value.form == Value::Form::blank || comparison.relation == Relation::contains ||
          (comparison.relation == Relation::equal && written.is_quoted && !value.is_date())) {
        value = {Value::Form::unreadable};
      }
      if (is_ordering(comparison.relation) && value.form == Value::Form::unreadable)
        throw ExpressionError(text, written.offset, cited(written.text) + " is no number, duration or date");
      if (value.form == Value::Form::number && factor != 1)
        value.number = tidy_decimal(value.number * factor);
      operands.push_back({written, value});
    }
    filter.checks.push_back(
        {ValueReader(*table_, column, importer_->options.text), comparison.relation, std::move(operands)});
  }
  filters_.push_back(std::move(filter));
}

// From the unit that the test writes to that of the cells.
double RowFilter::factor_to_cells(const ColumnComparison& comparison, std::size_t column,
                                  std::string_view text) const {
  if (comparison.column == table_->names[column]) return 1;
  const std::string own = unit_of_table_column(*importer_, *table_, column);
  if (const std::optional<double> factor = factor_to_own_unit(comparison.column, own)) return *factor;
  throw ExpressionError(text, comparison.offset, inconvertible_unit(comparison.column, own));
}

// NaN if the two cannot be compared.
double RowFilter::comparable(const Value& value, const Value& other) const {
  if (value.form == Value::Form::unreadable) return NAN;
  if (value.form == other.form || !value.is_time()) return value.number;
  TimeScale scale = importer_->scale;
  scale.suggest_zone(table_->zone);
  if (other.is_time() && value.is_date() != other.is_date()) return NAN;
  const double seconds = value.is_date() ? scale.utc_seconds(value).value_or(NAN) : value.number;
  if (other.is_time()) return seconds;
  return scale.has_unit() ? scale.to_units(seconds) : NAN;
}

bool RowFilter::is_related(Check& check, const Operand& operand, const Block& block, std::size_t row) const {
  const Cells& cells = block.columns[check.reader.column()];
  const std::string& text = operand.written.text;
  if (check.relation == Relation::contains)
    return !cells.is_blank(row) && cells.spelling(row).find(text) != std::string::npos;
  const bool is_text = operand.value.form == Value::Form::unreadable;
  const Value cell = is_text ? operand.value : check.reader.read(block, row);
  if (check.relation == Relation::equal && cell.form == Value::Form::unreadable) {
    const std::string spelling = cells.spelling(row);
    return spelling == text || std::ranges::count(list_items(spelling), text) > 0;
  }
  if (cell.form == Value::Form::blank) return false;
  const Value own = operand.value.is_date() ? as_compact_date(cell) : cell;
  const Value tested = cell.is_date() ? as_compact_date(operand.value) : operand.value;
  const double left = comparable(own, tested);
  const double right = comparable(tested, own);
  if (std::isnan(left) || std::isnan(right)) {
    table_->refuse(
        block, row, check.reader.column(),
        fmt::format("--where cannot compare {} with {}; write both in the same form, or give --time-unit",
                    in_quotes(cells.spelling(row)), in_quotes(text)));
  }
  return are_related(left, check.relation, right);
}

bool RowFilter::passes(Filter& filter, const Block& block, std::size_t row) const {
  return filter.test.holds([&](std::size_t comparison) {
    Check& check = filter.checks[comparison];
    return std::ranges::any_of(
        check.operands, [&](const Operand& operand) { return is_related(check, operand, block, row); });
  });
}

void RowFilter::look_for_near_cells(Check& check, const Block& block) {
  constexpr std::size_t most_remembered = 100'000;
  const Cells& cells = block.columns[check.reader.column()];
  const auto is_open = [](const Operand& each) {
    return each.value.form == Value::Form::unreadable && !each.written.is_quoted && !each.is_found;
  };
  if (cells.type != CellType::text) return;
  const bool seeks_part = check.relation == Relation::contains;
  for (std::size_t row = 0; row < block.size && std::ranges::any_of(check.operands, is_open); ++row) {
    const std::string_view cell = cells.texts[row];
    if (cell.empty() || check.seen.contains(absl::string_view(cell.data(), cell.size()))) continue;
    if (check.seen.size() < most_remembered) check.seen.emplace(cell);
    const bool is_listed =
        std::ranges::any_of(check.operands, [&](const Operand& each) { return each.written.text == cell; });
    for (Operand& operand : check.operands) {
      if (!is_open(operand)) continue;
      const std::string& text = operand.written.text;
      operand.is_found = seeks_part ? cell.find(text) != std::string_view::npos
                                    : cell == text || std::ranges::count(list_items(cell), text) > 0;
      if (!is_listed && operand.near_cell.empty() &&
          (seeks_part ? nearly_contains(cell, text) : nearly_equals(text, cell)))
        operand.near_cell = cell;
    }
  }
}

void RowFilter::apply(Block& block) {
  if (filters_.empty()) return;
  for (Filter& filter : filters_) {
    for (Check& check : filter.checks) look_for_near_cells(check, block);
  }
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < block.size; ++row) {
    if (!std::all_of(filters_.begin(), filters_.end(),
                     [&](Filter& filter) { return passes(filter, block, row); }))
      continue;
    rows.push_back(row);
    kept_rows_.push_back(static_cast<std::uint32_t>(seen_ + row));
  }
  seen_ += block.size;
  block.keep(rows);
}

void RowFilter::report() const {
  if (filters_.empty()) return;
  for (const Filter& filter : filters_) {
    for (const Check& check : filter.checks) {
      for (const Operand& operand : check.operands) {
        if (operand.is_found || operand.near_cell.empty()) continue;
        table_->refuse("in --where, " + near_miss_problem(operand.written.text, operand.near_cell,
                                                          table_->names[check.reader.column()]));
      }
    }
  }
  if (kept_rows_.empty() && seen_ > 0)
    table_->refuse(fmt::format("--where keeps none of its {} rows; correct the test", seen_));
  importer_->note(fmt::format("{}: --where keeps {} of {} rows", table_->label, kept_rows_.size(), seen_));
}

}  // namespace pathmill
