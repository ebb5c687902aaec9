#include "io/networks/import/day_column.hpp"

#include <cfloat>
#include <cmath>

#include "io/tables/cells/time_text.hpp"

namespace pathmill {
namespace {

constexpr double one_millisecond = 0.001;  // seconds

bool is_local_midnight(const Value& value) {
  return value.form == Value::Form::local_date && std::fmod(value.number, seconds_per_day) == 0;
}

}  // namespace

double last_moment_of_day(Value midnight, const TimeScale& scale) {
  // Unlike midnight, noon exists on every day, and is followed by no change of the clocks.
  midnight.number += seconds_per_day / 2;
  const double noon = scale.utc_seconds(midnight).value_or(midnight.number);
  return scale.to_units(noon + seconds_per_day / 2 - one_millisecond);
}

bool is_last_moment_of_day(Instant time, const TimeScale& scale) {
  if (!scale.has_unit()) return false;
  const double local = scale.zone().to_local(time.value * scale.unit_seconds());
  return std::abs(std::remainder(local + one_millisecond, seconds_per_day)) < one_millisecond / 10;
}

DayColumn::DayColumn(Importer& importer, const Table& table, std::size_t column, Midnights midnights)
    : table_(&table),
      scale_(&importer.scale),
      numbers_(importer.numbers(table, column, Measure::instant)),
      values_(table, column, importer.options.text) {
  if (midnights == Midnights::are_days) are_midnights_days_ = true;
}

std::span<const DayColumn::Span> DayColumn::read(const Block& block) {
  return spans_of(block, numbers_.read(block));
}

std::span<const DayColumn::Span> DayColumn::read_finite(const Block& block, std::string_view remedy,
                                                        bool allows_blanks) {
  return spans_of(block, numbers_.read_within(block, -DBL_MAX, DBL_MAX, remedy, allows_blanks));
}

bool DayColumn::are_midnights_days() {
  if (are_midnights_days_) return *are_midnights_days_;
  bool are_all = true;
  table_->scan({values_.column()}, [&](const Block& block) {
    for (std::size_t row = 0; row < block.size && are_all; ++row) {
      const Value value = values_.read(block, row);
      are_all = value.form == Value::Form::blank || is_local_midnight(value);
    }
    return are_all;
  });
  are_midnights_days_ = are_all;
  return are_all;
}

std::span<const DayColumn::Span> DayColumn::spans_of(const Block& block, std::span<const double> firsts) {
  const Cells& cells = block.columns[values_.column()];
  spans_.clear();
  for (const double first : firsts) spans_.push_back({first, first});
  if (numbers_.form() < TimeForm::date) return spans_;
  for (std::size_t row = 0; row < block.size; ++row) {
    const bool is_text = cells.type == CellType::text;
    if (is_text && cells.texts[row].find(':') != std::string_view::npos) continue;
    const Value value = values_.read(block, row);
    if (is_local_midnight(value) && (is_text || are_midnights_days()))
      spans_[row].last = last_moment_of_day(value, *scale_);
  }
  return spans_;
}

}  // namespace pathmill
