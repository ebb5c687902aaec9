// Holds the times of queries against those of the network, and finds the ones that cannot have been meant.
#pragma once

#include <cmath>
#include <optional>
#include <string>

#include "io/networks/named_network.hpp"
#include "io/tables/cells/time_scale.hpp"
#include "kernels/model/query.hpp"

namespace pathmill {

// From the first to the last time of a table, in the network's unit. Empty if the table is.
struct TimeSpan {
  double first = HUGE_VAL;
  double last = -HUGE_VAL;

  void add(Instant at);
  double distance_to(double at) const;
};

class NetworkTimes {
 public:
  explicit NetworkTimes(const NamedNetwork& named);

  // The date that a number such as 20190131 spells, if dates are expected and it is no time of the contacts.
  std::optional<Value> as_compact_date(const Value& value, Family family, bool is_among_dates) const;

  // Why this instant cannot be meant, with the remedy; else empty. `at` is `written` in the network's unit.
  std::string fault_of(Field field, const Value& written, double at, Family family) const;

  // Whether the contacts have only days, of which some last 23 or 25 hours since the clocks change.
  bool has_uneven_days() const;
  // On such contacts, changes the waits so that they count calendar days.
  void count_calendar_days(Fields& fields) const;

 private:
  std::string fault_on_contacts(Field field, const Value& written, double at) const;
  std::string fault_on_profiles(double at) const;
  bool is_decades_from(const TimeSpan& span, double at) const;

  const NamedNetwork& named_;
  TimeScale scale_;
  TimeSpan contacts_;
  TimeSpan profiles_;  // empty if they repeat
};

}  // namespace pathmill
