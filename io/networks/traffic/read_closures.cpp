// Reads a table of --closures: edges as an update names them, each with a start and an end.
#include <fmt/format.h>

#include <cmath>

#include "io/networks/import/weight_names.hpp"
#include "io/networks/traffic/edge_finder.hpp"
#include "io/networks/traffic/traffic_tables.hpp"
#include "io/networks/traffic/weekdays.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/unread_columns.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

class ClosureReader {
 public:
  ClosureReader(Importer& importer, const Table& table)
      : importer_(importer),
        table_(table),
        finder_(table, &importer.roles),
        edge_finder_(importer, table, finder_, EdgeFinder::Parallel::means_all),
        start_(table, finder_.require("start", "starttime startdate begin validfrom since from"),
               importer.options.text),
        end_(table, finder_.require("end", "endtime enddate until validto validuntil to"),
             importer.options.text),
        day_(finder_.take("day", "days weekday weekdays dayofweek dow")) {
    if (const auto column = finder_.take("closed", closed_column_names))
      closed_ = importer.numbers(table, *column, Measure::flag);
    refuse_unread_columns(table, finder_,
                          {{Resemblance::limit, Resemblance::direction, Resemblance::misspelling}});
    refuse_unread_times(table, finder_,
                        "keep the rows that apply, with their times in 'start', 'end' and 'day'");
  }

  void read(ProfileSlots& costs) {
    importer_.scan(table_, finder_, "closures", [&](Block& block) {
      const auto flags = closed_ ? closed_->read(block) : std::span<const double>();
      for (std::size_t row = 0; row < block.size; ++row) {
        const std::vector<RowId>& edges = edge_finder_.find(block, row);
        if (flags.empty() || flags[row] != 0) add(block, row, edges);
      }
    });
    edge_finder_.report();
    if (!daily_.points.empty()) daily_.own_period = let_repeat(importer_, table_, 1);
    if (!weekly_.points.empty()) weekly_.own_period = let_repeat(importer_, table_, 7);
    for (ProfileRows* const rows : {&daily_, &weekly_, &numbered_}) {
      costs.keep_all();
      costs.add_by_edge(table_, std::move(*rows));
    }
  }

 private:
  Value time_in(ValueReader& reader, const Block& block, std::size_t row) const {
    const Value value = reader.read(block, row);
    if (value.is_time() || value.form == Value::Form::blank || value.form == Value::Form::number)
      return value;
    table_.refuse(block, row, reader.column(),
                  in_quotes(block.columns[reader.column()].spelling(row)) +
                      " is no time; write it as in 2026-03-01 22:00, or as 22:00 for every day");
  }

  // Without a zone, a date's own offset says what local means.
  double local_seconds(const Value& date) const {
    if (date.form == Value::Form::local_date) return date.number;
    const TimeScale& scale = importer_.scale;
    return scale.frame().zone.empty() ? date.number + date.utc_offset : scale.zone().to_local(date.number);
  }

  void add(const Block& block, std::size_t row, const std::vector<RowId>& edges) {
    const Value start = time_in(start_, block, row);
    const Value end = time_in(end_, block, row);
    const bool has_day = day_ && !block.columns[*day_].is_blank(row);
    const bool lacks_times = start.form == Value::Form::blank && end.form == Value::Form::blank;
    if (has_day && (lacks_times || (start.form == Value::Form::clock && end.form == start.form))) {
      const auto days = parse_weekdays(block.columns[*day_].spelling(row));
      if (!days)
        table_.refuse(block, row, *day_,
                      "this names no day of the week; write it as Sat, Mon-Fri or weekend");
      for (std::size_t day = 0; day < days->size(); ++day) {
        if ((*days)[day])
          add_daily_times(weekly_, edges, static_cast<double>(day) * day_seconds + start.number, end.number);
      }
    } else if (!has_day && start.form == Value::Form::clock && end.form == start.form) {
      add_clock_times(block, row, edges, start.number, end.number);
    } else if (!has_day && start.form == Value::Form::number && end.form == start.form) {
      if (look_like_serial_dates(start.number, end.number))
        table_.refuse(
            block, row,
            "its times look like a spreadsheet's serial dates; format them as dates or clock times");
      add_bands(numbered_, edges, start.number, end.number);
    } else if (!has_day && (start.is_date() || start.form == Value::Form::blank)) {
      add_dated(block, row, edges, start, end);
    } else {
      table_.refuse(block, row,
                    "its times do not fit together; give two dates, or two clock times and perhaps a day");
    }
  }

  // The days of this century, which as seconds would close a road for moments.
  bool look_like_serial_dates(double start, double end) const {
    const bool has_fraction = start != std::floor(start) || end != std::floor(end);
    return importer_.scale.has_unit() && importer_.scale.unit_seconds() <= 1 && start >= 36'526 &&
           end < 73'051 && end - start < (has_fraction ? 366 : 60);
  }

  void add_dated(const Block& block, std::size_t row, const std::vector<RowId>& edges, const Value& start,
                 const Value& end) {
    SecondSpan span{start.is_date() ? local_seconds(start) : -HUGE_VAL, INFINITY};
    if (end.is_date()) {
      span.end = local_seconds(end) + (end.is_bare_day ? day_seconds : 0);
    } else if (end.form == Value::Form::clock && start.is_date()) {
      span.end = end_after(span.start, end.number);
    } else if (end.form != Value::Form::blank) {
      table_.refuse(block, row, end_.column(),
                    "the start is a date and the end is none; write it as in 2026-03-02 05:00");
    }
    if (span.end <= span.start)
      table_.refuse(block, row, "it does not end after it starts; correct its times");
    if (edges.empty()) return;
    const RuleId rule = importer_.rule_of(joined_conditional({{"no", {OpeningHours::of_interval(span)}}}));
    for (const RowId edge : edges) importer_.rules.closures.push_back({edge, rule});
  }

  void add_clock_times(const Block& block, std::size_t row, const std::vector<RowId>& edges, double start,
                       double end) {
    const auto names_day = [&](const ValueReader& reader) {
      return is_letter(block.columns[reader.column()].spelling(row)[0]);
    };
    if (!names_day(end_)) return add_daily_times(names_day(start_) ? weekly_ : daily_, edges, start, end);
    add_bands(weekly_, edges, in_units(start), in_units(end > start ? end : end + 7 * day_seconds));
  }

  // The first moment after `start` at which the clock shows that time of day.
  static double end_after(double start, double time_of_day) {
    const double end = std::floor(start / day_seconds) * day_seconds + time_of_day;
    return end > start ? end : end + day_seconds;
  }

  void add_daily_times(ProfileRows& rows, const std::vector<RowId>& edges, double start, double end) const {
    add_bands(rows, edges, in_units(start), in_units(end_after(start, end)));
  }

  double in_units(double seconds) const {
    if (!importer_.scale.has_unit()) table_.refuse(fmt::format("its times of day {}", TimeScale::needs_unit));
    return importer_.scale.to_units(seconds);
  }

  static void add_bands(ProfileRows& rows, const std::vector<RowId>& edges, double start, double end) {
    for (const RowId edge : edges) {
      rows.add(id_at<ProfileId>(index_of(edge)), start, INFINITY);
      rows.ends.push_back({end});
    }
  }

  Importer& importer_;
  const Table& table_;
  ColumnFinder finder_;
  EdgeFinder edge_finder_;
  ValueReader start_;
  ValueReader end_;
  std::optional<std::size_t> day_;
  std::optional<NumberColumn> closed_;
  ProfileRows daily_, weekly_, numbered_;
};

}  // namespace

void read_closures(Importer& importer, const Table& table, ProfileSlots& costs) {
  require_names(table);
  ClosureReader(importer, table).read(costs);
}

}  // namespace pathmill
