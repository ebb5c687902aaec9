// How an onset, or a laboratory's test, says when a person was infected and infectious.
#pragma once

#include <cmath>
#include <optional>

#include "io/networks/contacts/line_list.hpp"
#include "io/networks/import/person_limits.hpp"

namespace pathmill {

// An option that is not given leaves its end of a window open.
class OnsetRule {
 public:
  // Throws InputError.
  OnsetRule(const LineListOptions& options, const TimeScale& scale);

  bool is_given() const { return !std::isnan(before_) || !std::isnan(after_) || incubation_.has_value(); }
  void describe(OutbreakEvidence& evidence) const;

  // Fills the limits that are still NaN.
  void apply(DayColumn::Span onset, PersonLimits::Row& limits) const;

  DayColumn::Span onset_before(DayColumn::Span positive) const {
    return {positive.first - delay_.last, positive.last - delay_.first};
  }
  double mean_delay() const { return (delay_.first + delay_.last) / 2; }
  // A test is positive from the shortest delay after the onset, so a negative one rules out earlier onsets.
  double earliest_onset_after(double negative) const { return negative - delay_.first; }
  double earliest_infection_for(double onset) const { return onset - incubation_.value().longest().value; }

 private:
  double before_;
  double after_;
  std::optional<Incubation> incubation_;
  DayColumn::Span delay_{0, 0};
};

}  // namespace pathmill
