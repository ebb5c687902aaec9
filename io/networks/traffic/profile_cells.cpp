#include "io/networks/traffic/profile_cells.hpp"

#include <fmt/format.h>

#include <cfloat>
#include <cmath>

#include "io/tables/cells/time_text.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// The time in a header such as "08:00", "8h", "speed 08:00" or "h8".
Value time_in_header(std::string_view name) {
  const Value whole = parse_value(name);
  if (whole.is_time()) return whole;
  return parse_value(name.substr(std::min(name.size(), name.find_first_of("0123456789"))));
}

bool starts_with_weekday(std::string_view time) {
  return !time.empty() && is_letter(time[0]) && parse_weekdays(time.substr(0, time.find(' ')));
}

}  // namespace

ProfileCells::ProfileCells(Importer& importer, const Table& table, ColumnFinder& finder, ProfileKind kind,
                           const std::string& holds)
    : importer_(&importer), table_(&table) {
  day_ = finder.take("day", "days weekday weekdays dayofweek dow");
  uses_weekdays_ = day_.has_value();
  auto at = finder.take("at", "start starttime timeofday");
  if (!at) at_is_hour_ = (at = finder.take("hour")).has_value();
  const bool time_is_clock = kind == ProfileKind::cost || finder.has("factor") ||
                             finder.has("speed", usual::speed) ||
                             finder.has("travel_time", usual::travel_time);
  if (!at && time_is_clock) at = finder.take("time", "t");
  if (!at) {
    find_wide(finder, kind, holds);
    return;
  }
  is_by_clock_ = at_is_hour_;
  at_ = importer.numbers(table, *at, at_is_hour_ ? Measure::plain : Measure::instant);
  if (const auto end = at_is_hour_ ? std::nullopt : finder.take("end", usual::end))
    end_ = importer.numbers(table, *end, Measure::instant);
  find_long(finder, kind);
}

void ProfileCells::add_value_column(std::size_t column) {
  values_.push_back(
      importer_->numbers(*table_, column, value_ == ProfileValue::time ? Measure::duration : Measure::plain));
  if (value_ == ProfileValue::time && importer_->has_no_weights) values_.back().may_set_unit();
}

void ProfileCells::find_long(ColumnFinder& finder, ProfileKind kind) {
  if (kind == ProfileKind::cost) return add_value_column(finder.require("toll", "cost price charge"));
  const auto take = [&](ProfileValue value, std::string_view role, std::string_view others) {
    const auto column = finder.take(role, others);
    value_ = value;
    if (column) add_value_column(*column);
    return column.has_value();
  };
  if (take(ProfileValue::factor, "factor", "") || take(ProfileValue::time, "travel_time", "time duration") ||
      take(ProfileValue::speed, "speed", usual::speed)) {
    return;
  }
  finder.refuse_missing("no column 'factor', 'travel_time' or 'speed'",
                        "name one, as in --column factor=NAME");
}

double ProfileCells::in_units(double seconds) const {
  if (!importer_->scale.has_unit()) table_->refuse(fmt::format("its times of day {}", TimeScale::needs_unit));
  return importer_->scale.to_units(seconds);
}

void ProfileCells::find_wide(ColumnFinder& finder, ProfileKind kind, const std::string& holds) {
  const std::vector<std::size_t> keys = finder.taken();
  std::vector<std::size_t> columns;
  std::vector<Value> times;
  const bool has_headers = !finder.left_over().empty();
  for (std::size_t column = 0; column < table_->names.size(); ++column) {
    const Value time = has_headers ? time_in_header(table_->names[column])
                                   : Value{Value::Form::number, static_cast<double>(columns.size())};
    const bool is_time = time.form == Value::Form::number || (time.is_time() && !time.is_date());
    if (!is_time || (!has_headers && column < keys.back()) ||
        std::count(keys.begin(), keys.end(), column) > 0)
      continue;
    columns.push_back(column);
    times.push_back(time);
  }
  if (columns.size() < 2)
    finder.refuse_missing("no column 'at'",
                          "name it with --column at=NAME, or give each time a column, as in 08:00");
  if (kind == ProfileKind::time) {
    if (holds.empty())
      table_->refuse(
          "it has a column for each time; say what they hold with --profile-values factor, time or speed");
    importer_->has_used_profile_values = true;
    value_ = holds == "factor" ? ProfileValue::factor
             : holds == "time" ? ProfileValue::time
                               : ProfileValue::speed;
  }
  bool is_counted = true;
  for (std::size_t i = 0; i < times.size(); ++i)
    is_counted &= times[i].form == Value::Form::number && times[i].number == static_cast<double>(i);
  // Beside a column of days, the columns divide one day.
  const std::optional<Duration> period =
      day_ ? Duration{in_units(seconds_per_day)} : importer_->named.network.period;
  if (is_counted && !period)
    table_->refuse(fmt::format("its {} columns of values divide a period evenly; give it, as in --period 24h",
                               times.size()));
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (!is_counted && !times[i].is_time() && importer_->scale.has_unit() && times.back().number <= 24 &&
        importer_->scale.unit_seconds() != 3600) {
      table_->refuse(fmt::format("the header {} may be an hour or a plain time; write it as 08:00 or 8min",
                                 in_quotes(table_->names[columns[i]])));
    }
    is_by_clock_ |= times[i].form == Value::Form::clock;
    uses_weekdays_ |= times[i].form == Value::Form::clock && starts_with_weekday(table_->names[columns[i]]);
    wide_times_.push_back(is_counted ? period->value * times[i].number / static_cast<double>(times.size())
                          : times[i].is_time() ? in_units(times[i].number)
                                               : times[i].number);
    finder.mark_taken(columns[i]);
    add_value_column(columns[i]);
  }
  finder.add_reading(fmt::format("{} columns of values, for the times {} to {}", columns.size(),
                                 wide_times_.front(), wide_times_.back()));
}

void ProfileCells::read(const Block& block) {
  const double least = value_ == ProfileValue::speed ? DBL_MIN : 0;
  const double most = value_ == ProfileValue::toll ? INFINITY : DBL_MAX;
  const std::string_view remedy =
      value_ == ProfileValue::toll    ? "a toll is at least 0, and inf closes the edge"
      : value_ == ProfileValue::speed ? "a speed is above 0; close an edge with a toll of inf"
                                      : "it must be finite and at least 0; close an edge with a toll of inf";
  block_values_.clear();
  for (NumberColumn& column : values_)
    block_values_.push_back(column.read_within(block, least, most, remedy, !at_));
  if (at_) block_at_ = at_->read_within(block, -DBL_MAX, DBL_MAX, "each row needs a time");
  if (end_) {
    const auto ends = end_->read_within(block, -DBL_MAX, DBL_MAX, "each band needs an end");
    block_end_.assign(ends.begin(), ends.end());
  }
  read_days(block);
}

void ProfileCells::read_days(const Block& block) {
  block_days_.assign(block.size, {});
  for (std::size_t row = 0; day_ && row < block.size; ++row) {
    const Cells& cells = block.columns[*day_];
    const auto days = parse_weekdays(cells.is_blank(row) ? "daily" : cells.spelling(row));
    if (!days) {
      table_->refuse(
          block, row, *day_,
          in_quotes(cells.spelling(row)) +
              " names no day of the week; write it as Sat, Mon-Fri or weekend, or put a date into the "
              "time itself");
    }
    block_days_[row] = *days;
  }
  if (day_ || !at_ || at_->form() != TimeForm::clock || block.columns[at_->column()].type != CellType::text)
    return;
  for (std::size_t row = 0; row < block.size; ++row) {
    const bool names_day = starts_with_weekday(block.columns[at_->column()].texts[row]);
    uses_weekdays_ |= names_day;
    names_day_[names_day ? 1 : 0] = true;
    if (names_day_[0] && names_day_[1]) {
      table_->refuse(
          block, row, at_->column(),
          "some times name a day of the week and others do not; name it in all, or use a column 'day'");
    }
    // In a band from Sat 22:00 to 05:00, the end belongs to the start's day or the next.
    if (names_day && end_ && !starts_with_weekday(block.columns[end_->column()].spelling(row))) {
      const double day = in_units(seconds_per_day);
      block_end_[row] += std::floor(block_at_[row] / day) * day;
      if (block_end_[row] <= block_at_[row]) block_end_[row] += day;
    }
  }
}

void ProfileCells::add_row(std::size_t row, ProfileId profile, ProfileRows& rows) const {
  const auto add = [&](double midnight) {
    if (at_) {
      const double at = at_is_hour_ ? in_units(block_at_[row] * 3600) : block_at_[row];
      rows.add(profile, midnight + at, block_values_[0][row]);
      const bool ends_next_day = day_ && end_ && block_end_[row] <= at;
      if (end_)
        rows.ends.push_back({midnight + block_end_[row] + (ends_next_day ? in_units(seconds_per_day) : 0)});
    }
    for (std::size_t i = 0; i < wide_times_.size(); ++i) {
      if (!std::isnan(block_values_[i][row]))
        rows.add(profile, midnight + wide_times_[i], block_values_[i][row]);
    }
  };
  if (!day_) return add(0);
  for (std::size_t day = 0; day < block_days_[row].size(); ++day) {
    if (block_days_[row][day]) add(in_units(static_cast<double>(day) * seconds_per_day));
  }
}

}  // namespace pathmill
