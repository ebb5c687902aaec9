// Turns a query's dates, clock times and durations into the network's plain numbers.
#pragma once

#include <array>
#include <optional>

#include "io/networks/named_network.hpp"
#include "io/tables/cells/time_scale.hpp"
#include "kernels/model/query.hpp"

namespace pathmill {

using FieldValues = std::array<Value, field_count>;

// Whether a value of this form means anything in this field.
bool fits_field(const Value& value, Field field);

// A date alone stands for its whole day, so as a deadline it is that day's last millisecond.
Value with_whole_day(Value value, Field field);

struct ResolvedFields {
  Fields fields;
  TimeForm form = TimeForm::number;
  Duration clock_start;
  double clock_origin = not_given;  // as Query has it
  bool is_bad = false;              // the times do not fit together, or do not exist
};

class QueryClock {
 public:
  explicit QueryClock(const NamedNetwork& named);

  bool has_unit() const { return scale_.has_unit(); }
  const TimeScale& scale() const { return scale_; }
  double to_units(const Value& value) const {
    return value.is_time() ? scale_.to_units(value.number) : value.number;
  }

  // Reads a point in time such as 20190131 as a date, if the contacts have dates.
  Value among_dates(const Value& value, Field field) const;
  // Each value must fit its field, and times need a unit.
  ResolvedFields resolve(const FieldValues& values, bool is_about_contacts, bool is_stop = false) const;

 private:
  double offset_of(const Value& date, double utc) const;
  std::optional<double> seconds_of(const Value& value, const Value* date, double days_later) const;
  double earliest_for_stop(const FieldValues& values, Field field, const Value* date, double depart,
                           double opens) const;
  std::optional<double> clock_start_for(const Value& date) const;

  const NamedNetwork* named_;
  TimeScale scale_;
};

}  // namespace pathmill
