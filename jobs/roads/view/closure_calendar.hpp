// Lays the closures around a row's date over the network's profiles, as tolls of inf.
//
// The kernels know one period, and dates do not repeat. So a view holds the closures of a few days exactly,
// and then as many days without any, after which it repeats. Leaving closures out only makes trips better. An
// answer that lies within the exact days is therefore right, and so is "no route". A row whose answer lies
// beyond them is asked again with more days.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "jobs/roads/view/vehicle_class.hpp"
#include "kernels/model/answer.hpp"

namespace pathmill {

// The days whose closures a view holds.
struct DaysInView {
  double origin = not_given;  // as Query::clock_origin. Without one, each day has the closures of all days.
  double first = 0;           // these three are in seconds from the row's time 0
  double end = 0;
  double open_after = 0;     // how long the view then goes on without closures
  bool is_backward = false;  // the trips end within these days, and do not start there

  // Whether the answer to a row with these days is the one that all days would give.
  bool hold(const Network& network, const Query& query, const Answer& answer) const;
};

// For a timed row on a network that has closures by time.
DaysInView days_in_view(const Network& network, const Query& query);
// For searches that cannot be asked again: whole weeks, which go on for one after the latest departure, or if
// they run backward start one before the earliest deadline.
DaysInView weeks_in_view(const Network& network, double origin, Instant earliest, Instant latest,
                         bool is_backward);
// Whether a view of the row's days would be small enough to make.
bool can_hold_days(const Network& network, const Query& query);

class ClosureCalendar {
 public:
  ClosureCalendar(const Network& network, const VehicleClass& vehicle, const DaysInView& days);

  // Equal for calendars that make the same view. Empty if nothing is closed on these days.
  const std::string& name() const { return name_; }
  // `view` is a copy of the network, or of one that is derived from it.
  void lay_over(Network& view) const;

 private:
  std::optional<Duration> period_;                     // of the view
  IdVector<RuleId, std::vector<ProfilePoint>> tolls_;  // none for a rule that closes nothing, or always
  std::string name_;
};

}  // namespace pathmill
