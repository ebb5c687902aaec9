#include "io/tables/cells/number_column.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <limits>

#include "io/files/errors.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_text.hpp"
#include "io/tables/cells/units.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr double blank_number = std::numeric_limits<double>::quiet_NaN();
constexpr std::string_view number_among_dates =
    "is a plain number among dates; write it as in 2026-03-01 08:30";
constexpr std::int64_t largest_exact = std::int64_t{1} << 53;

// False if some integer is blank, or too large to be sure that it is exact.
bool widen_integers(const std::int64_t* integers, std::vector<double>& numbers) {
  std::uint64_t all_bits = 0;
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    all_bits |= static_cast<std::uint64_t>(integers[row]) + largest_exact;
    numbers[row] = static_cast<double>(integers[row]);
  }
  return all_bits < 2 * largest_exact;
}

bool has_lost_bits(const Cells& cells, std::size_t row, double number) {
  if (std::abs(number) < largest_exact || !std::isfinite(number) || cells.type == CellType::real)
    return false;
  return whole_id(cells.spelling(row)) && fmt::format("{:.0f}", number) != cells.spelling(row);
}

std::string_view why_unreadable(std::string_view text, Measure measure) {
  if (parse_number(text, '.') || parse_number(text, ','))
    return "has another decimal mark than the rest; keep to one, and give it with --decimal";
  if (measure == Measure::plain) return "is not a number; write one, without a unit";
  if (measure == Measure::flag) return "is neither a number nor true or false; correct it";
  if (measure == Measure::duration) return "is neither a number nor a duration such as 90min; correct it";
  return "is neither a number nor a date like the rest; write it as in 2026-03-01 08:30";
}

}  // namespace

NumberColumn::NumberColumn(const Table& table, std::size_t column, Measure measure, TimeScale& scale,
                           const TextOptions& options)
    : table_(&table), reader_(table, column, options), measure_(measure), scale_(&scale) {
  if (measure >= Measure::duration) own_unit_seconds_ = parse_seconds(table.units[column]).value_or(0);
  if (measure == Measure::instant) reader_.expect_instants();
}

void NumberColumn::may_set_unit() {
  leads_times_ = true;
  if (scale_->has_unit()) return;
  may_set_unit_ = true;
  if (own_unit_seconds_ > 0) scale_->set_unit(table_->units[column()]);
}

void NumberColumn::expect_shares() {
  takes_shares_ = true;
  counts_percent_ = is_percent(table_->units[column()]);
}

bool NumberColumn::lacks_unit() const {
  return measure_ >= Measure::duration && own_unit_seconds_ == 0 && scale_->frame().unit_came_from_dates;
}

void NumberColumn::refuse(const Block& block, std::size_t row, std::string_view problem) const {
  table_->refuse(block, row, column(),
                 fmt::format("{} {}", in_quotes(block.columns[column()].spelling(row)), problem));
}

// Asked at the first number that could be a date without separators.
bool NumberColumn::holds_compact_dates() {
  if (table_->dialect == Dialect::pathmill || own_unit_seconds_ > 0 || !first_plain_number_.empty())
    return false;
  const std::vector<std::string> words = words_of(table_->names[column()]);
  const auto names_a_date = [](const std::string& word) {
    return word.starts_with("date") || word.ends_with("date") ||
           is_one_of(word, "day onset admission discharge");
  };
  const bool can_convert = scale_->has_unit() || may_set_unit_;
  if (scale_->has_dates() || (can_convert && std::any_of(words.begin(), words.end(), names_a_date)))
    return true;
  if (!leads_times_) return false;
  bool are_all_dates = true;
  ValueReader reader = reader_;
  table_->scan({column()}, [&](const Block& block) {
    for (std::size_t row = 0; row < block.size && are_all_dates; ++row) {
      const Value value = as_compact_date(reader.read(block, row));
      are_all_dates = value.form != Value::Form::number;
    }
    return are_all_dates;
  });
  return are_all_dates;
}

std::span<const double> NumberColumn::read(const Block& block) {
  const Cells& cells = block.columns[column()];
  // Until its first number has been looked at, a column of instants may still turn out to hold dates.
  const auto may_hold_dates = [&] { return measure_ == Measure::instant && first_plain_number_.empty(); };
  if (may_hold_dates() && cells.type != CellType::text && block.size > 0)
    convert(reader_.read(block, 0), block, 0);
  const bool is_narrow = measure_ == Measure::instant && cells.binary_digits < DBL_MANT_DIG;
  const bool is_as_stored = !counts_percent_ && !lacks_unit() && !is_narrow &&
                            (own_unit_seconds_ == 0 || own_unit_seconds_ == scale_->unit_seconds());
  if (is_as_stored && !may_hold_dates() && cells.type == CellType::real)
    return {cells.reals.data(), block.size};
  numbers_.resize(block.size);
  if (is_as_stored && !may_hold_dates() && cells.type == CellType::integer && cells.ticks == Ticks::none &&
      widen_integers(cells.integers.data(), numbers_)) {
    return numbers_;
  }
  for (std::size_t row = 0; row < block.size; ++row) {
    const Value value = reader_.read(block, row);
    const bool is_ordinary = value.form == Value::Form::number && is_as_stored && !may_set_unit_ &&
                             !may_hold_dates() && std::abs(value.number) < largest_exact;
    numbers_[row] = is_ordinary ? value.number : convert(value, block, row);
  }
  return numbers_;
}

std::span<const double> NumberColumn::read_within(const Block& block, double least, double most,
                                                  std::string_view remedy, bool allows_blanks) {
  const std::span<const double> numbers = read(block);
  for (std::size_t row = 0; row < block.size; ++row) {
    const double number = numbers[row];
    if (number >= least && number <= most) continue;
    if (std::isnan(number)) {
      if (allows_blanks) continue;
      table_->refuse(block, row, column(), fmt::format("the cell is empty or NaN; {}", remedy));
    }
    const char* const fault = number < 0 && least == 0 ? "negative"
                              : std::isinf(number)     ? "infinite"
                                                       : "out of range";
    refuse(block, row, fmt::format("is {}; {}", fault, remedy));
  }
  return numbers;
}

double NumberColumn::convert(const Value& value, const Block& block, std::size_t row) {
  if (value.form == Value::Form::blank) return blank_number;
  if (value.form == Value::Form::flag && measure_ == Measure::flag) return value.number;
  if (value.form == Value::Form::percentage && takes_shares_) return value.number;
  if (value.form == Value::Form::number && counts_percent_) return tidy_decimal(value.number / 100);
  if (value.is_time() && measure_ >= Measure::duration) return convert_time(value, block, row);
  if (value.form != Value::Form::number) {
    refuse(block, row, why_unreadable(block.columns[column()].spelling(row), measure_));
  }
  if (measure_ == Measure::instant && holds_compact_dates_ != false) {
    const Value date = as_compact_date(value);
    if (date.is_date() && !holds_compact_dates_) holds_compact_dates_ = holds_compact_dates();
    if (date.is_date() && *holds_compact_dates_) return convert_time(date, block, row);
  }
  if (measure_ == Measure::instant && has_lost_bits(block.columns[column()], row, value.number)) {
    refuse(block, row, "is beyond 2^53 and cannot be held exactly; store times in a coarser unit");
  }
  if (value.number == 0 || std::isinf(value.number)) return value.number;
  if (form_ >= TimeForm::date) refuse(block, row, number_among_dates);
  if (has_set_unit_) refuse(block, row, "has no unit, unlike the cells above it; give --time-unit");
  if (lacks_unit()) {
    refuse(block, row, measure_ == Measure::duration ? TimeScale::needs_own_unit : number_among_dates);
  }
  if (measure_ == Measure::instant && first_plain_number_.empty())
    first_plain_number_ =
        fmt::format("{}: {}", table_->locate(block, row), in_quotes(block.columns[column()].spelling(row)));
  may_set_unit_ = false;
  if (own_unit_seconds_ == 0 || own_unit_seconds_ == scale_->unit_seconds()) return value.number;
  return convert_time({Value::Form::duration, tidy_decimal(value.number * own_unit_seconds_)}, block, row);
}

double NumberColumn::convert_time(const Value& value, const Block& block, std::size_t row) {
  if (value.is_date() && measure_ == Measure::duration) {
    refuse(block, row, "is a date where a duration belongs; if the rows are contacts, give --contacts");
  }
  if (value.is_date() && !first_plain_number_.empty())
    throw InputError(fmt::format("{} {}", first_plain_number_, number_among_dates));
  if (value.is_date()) scale_->note_dates();
  if (!scale_->has_unit()) {
    if (!may_set_unit_) refuse(block, row, TimeScale::needs_unit);
    value.is_date() ? scale_->count_dates_in_seconds() : scale_->set_unit("s");
    has_set_unit_ = true;
  }
  if (form_ == TimeForm::number) form_ = time_form_of(value);
  if (value.form == Value::Form::utc_date) scale_->suggest_zone(table_->zone);
  const auto seconds = value.is_date() ? scale_->utc_seconds(value) : value.number;
  if (!seconds) {
    refuse(block, row,
           fmt::format("is skipped or comes twice when the clocks change in {}; write its offset, "
                       "as in 02:30+01:00, or give a fixed offset as --time-zone",
                       scale_->frame().zone));
  }
  return scale_->to_units(*seconds);
}

double parse_duration_option(const std::string& text, const TimeScale& scale, std::string_view option) {
  Value value = parse_value(text);
  if (const auto seconds = parse_seconds(text)) value = {Value::Form::duration, *seconds};
  const bool has_unit = value.form == Value::Form::duration || value.form == Value::Form::clock;
  if ((!has_unit && value.form != Value::Form::number) || value.number <= 0 || std::isinf(value.number)) {
    throw InputError(
        fmt::format("{} {} is not a duration above 0; write it as 20s, 24h or 7d", option, in_quotes(text)));
  }
  if (has_unit && !scale.has_unit()) {
    throw InputError(fmt::format("{} {} {}", option, in_quotes(text), TimeScale::needs_unit));
  }
  if (!has_unit && scale.frame().unit_came_from_dates)
    throw InputError(fmt::format("{} {} {}", option, in_quotes(text), TimeScale::needs_own_unit));
  return has_unit ? scale.to_units(value.number) : value.number;
}

}  // namespace pathmill
