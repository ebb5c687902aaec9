#include "io/tables/cells/value_reader.hpp"

#include <fmt/format.h>

#include <cfloat>
#include <cmath>
#include <map>
#include <numeric>

#include "io/tables/cells/number_text.hpp"
#include "io/tables/ids/id_cell.hpp"

namespace pathmill {

// Which of two conventions cells speak for.
struct Evidence {
  bool first = false;
  bool second = false;

  void add(bool fits_first, bool fits_second) {
    first |= fits_first && !fits_second;
    second |= fits_second && !fits_first;
  }
  bool is_clear() const { return first != second; }
};

struct CellSurvey {
  std::map<std::size_t, Evidence> of_column;  // from its first cell that gives any
  Evidence first_block;
};

namespace {

enum class Ambiguity : std::uint8_t { mark_in_first_rows, mark, order };

struct Survey {
  Evidence own;
  Evidence others;
};

// Asks the rows at hand first. A text table is then scanned once for all its columns, however many are in
// ambiguity. `judge` adds one cell's evidence.
template <class Judge>
Survey survey(const Table& table, const Block& at_hand, std::size_t column, Ambiguity ambiguity,
              Judge judge) {
  const auto judge_until_clear = [&](const Cells& cells, Evidence& evidence) {
    for (std::size_t row = 0; row < cells.texts.size() && !evidence.is_clear(); ++row)
      judge(cells.texts[row], evidence);
  };
  Survey result;
  judge_until_clear(at_hand.columns[column], result.own);
  if (result.own.is_clear()) return result;
  std::shared_ptr<CellSurvey>& kept = table.surveys[static_cast<int>(ambiguity)];
  if (!kept || !table.is_text) {
    std::vector<std::size_t> columns(table.is_text ? table.names.size() : 1);
    std::iota(columns.begin(), columns.end(), table.is_text ? 0 : column);
    std::erase_if(columns, [&](std::size_t each) { return !table.can_scan(each, column); });
    CellSurvey found;
    std::size_t rows = 0;
    table.scan(columns, [&](const Block& block) {
      for (const std::size_t each : columns) {
        judge_until_clear(block.columns[each], found.of_column[each]);
        for (std::size_t row = 0; row < block.columns[each].texts.size() && rows == 0; ++row)
          judge(block.columns[each].texts[row], found.first_block);
      }
      rows += block.size;
      return ambiguity != Ambiguity::mark_in_first_rows || rows < 50'000;
    });
    kept = std::make_shared<CellSurvey>(std::move(found));
  }
  return {kept->of_column[column], kept->first_block};
}

bool is_readable(const Value& value) { return value.form != Value::Form::unreadable; }

void judge_mark(std::string_view cell, Evidence& evidence) {
  if (cell.size() > 40 || cell.find_first_of(".,") == std::string_view::npos) return;
  evidence.add(is_readable(parse_value(cell, '.')), is_readable(parse_value(cell, ',')));
}

void judge_order(std::string_view cell, Evidence& evidence) {
  if (cell.size() < 6 || cell.find_first_of("/-") > 2) return;
  evidence.add(parse_value(cell, '.', DateOrder::day_first).is_date(),
               parse_value(cell, '.', DateOrder::month_first).is_date());
}

Value from_ticks(const Cells& cells, std::int64_t ticks) {
  constexpr std::int64_t per_second = 1'000'000'000;
  const auto form = cells.ticks == Ticks::duration   ? Value::Form::duration
                    : cells.ticks == Ticks::utc_date ? Value::Form::utc_date
                                                     : Value::Form::local_date;
  const std::int64_t whole_seconds = cells.tick_nanoseconds / per_second;
  if (whole_seconds > 0) return {form, static_cast<double>(ticks) * static_cast<double>(whole_seconds)};
  const std::int64_t rate = per_second / cells.tick_nanoseconds;
  const std::int64_t seconds = ticks / rate;
  return {form, static_cast<double>(seconds) + static_cast<double>(ticks % rate) / static_cast<double>(rate)};
}

}  // namespace

ValueReader::ValueReader(const Table& table, std::size_t column, const TextOptions& options)
    : table_(&table), column_(column), decimal_mark_(options.decimal_mark), date_order_(options.date_order) {}

Value ValueReader::read(const Block& block, std::size_t row) {
  const Cells& cells = block.columns[column_];
  if (cells.type == CellType::text) return read_text(block, row);
  if (cells.is_blank(row)) return {};
  if (cells.type == CellType::real) {
    const double number = cells.reals[row];
    if (holds_instants_ && cells.binary_digits <= FLT_MANT_DIG && std::isfinite(number) &&
        std::ilogb(number) >= cells.binary_digits) {
      table_->refuse(
          block, row, column_,
          fmt::format("it is stored in floats so narrow that times near {} are rounded to multiples "
                      "of {}; store float64 or integers",
                      number, std::ldexp(1.0, std::ilogb(number) + 1 - cells.binary_digits)));
    }
    return {Value::Form::number, number};
  }
  const std::int64_t integer = cells.integers[row];
  if (cells.ticks != Ticks::none) {
    Value time = from_ticks(cells, integer);
    if (!cells.utc_offsets.empty()) time.utc_offset = cells.utc_offsets[row];
    return time;
  }
  if (cells.type == CellType::integer) return {Value::Form::number, static_cast<double>(integer)};
  return {Value::Form::number, static_cast<double>(static_cast<std::uint64_t>(integer))};
}

Value ValueReader::read_text(const Block& block, std::size_t row) {
  const std::string_view text = block.columns[column_].texts[row];
  if (const auto integer = short_integer(text)) return {Value::Form::number, static_cast<double>(*integer)};
  if (decimal_mark_ == '.' || table_->is_sheet) {
    if (const auto number = parse_plain_number(text)) return {Value::Form::number, *number};
  }
  if (decimal_mark_ == 0 && text.find_first_of(".,") != std::string_view::npos)
    settle_decimal_mark(block, row);
  const char mark = decimal_mark_ == 0 ? '.' : decimal_mark_;
  const Value value = parse_value(text, mark, date_order_);
  if (is_readable(value) || date_order_ != DateOrder::unknown) return value;
  settle_date_order(block, row);
  return parse_value(text, mark, date_order_);
}

void ValueReader::settle_decimal_mark(const Block& block, std::size_t row) {
  const std::string_view text = block.columns[column_].texts[row];
  const Value with_point = parse_value(text, '.');
  const Value with_comma = parse_value(text, ',');
  if (is_readable(with_point) != is_readable(with_comma)) decimal_mark_ = is_readable(with_point) ? '.' : ',';
  if (holds_degrees_ && (std::abs(with_point.number) > 360) != (std::abs(with_comma.number) > 360) &&
      decimal_mark_ == 0)
    decimal_mark_ = std::abs(with_point.number) > 360 ? ',' : '.';
  if (decimal_mark_ != 0 || with_point.number == with_comma.number) return;

  // A lone point is a decimal point, unless the file shows signs of the other custom.
  const bool leans_to_point = text.find(',') == std::string_view::npos && table_->delimiter != ';';
  const Survey found = survey(*table_, block, column_,
                              leans_to_point ? Ambiguity::mark_in_first_rows : Ambiguity::mark, judge_mark);
  if (found.own.is_clear()) {
    decimal_mark_ = found.own.first ? '.' : ',';
  } else if (leans_to_point && (found.others.first || !found.others.second)) {
    decimal_mark_ = '.';
  } else if (!leans_to_point && found.others.is_clear()) {
    decimal_mark_ = found.others.first ? '.' : ',';
  } else {
    table_->refuse(block, row, column_,
                   fmt::format("{} may be {} or {}; say which with --decimal . or --decimal ,",
                               in_quotes(text), with_point.number, with_comma.number));
  }
}

void ValueReader::settle_date_order(const Block& block, std::size_t row) {
  const std::string_view text = block.columns[column_].texts[row];
  Evidence evidence;
  judge_order(text, evidence);
  if (!evidence.is_clear()) {
    if (!parse_value(text, '.', DateOrder::day_first).is_date()) return;
    const Survey found = survey(*table_, block, column_, Ambiguity::order, judge_order);
    evidence = found.own.is_clear() ? found.own : found.others;
  }
  if (!evidence.is_clear()) {
    table_->refuse(block, row, column_,
                   fmt::format("{} may give the day or the month first; say which with --day-first or "
                               "--month-first",
                               in_quotes(text)));
  }
  date_order_ = evidence.first ? DateOrder::day_first : DateOrder::month_first;
}

}  // namespace pathmill
