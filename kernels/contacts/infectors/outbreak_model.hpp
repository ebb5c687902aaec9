// All that is fixed while histories are drawn: when each person can be infected, from outside and at all, and
// when they are infectious once they are.
#pragma once

#include <span>
#include <vector>

#include "kernels/contacts/index/transmission.hpp"
#include "kernels/contacts/infectors/contact_doses.hpp"
#include "kernels/model/infectors.hpp"

namespace pathmill {

inline constexpr TimeWindow no_time{Instant::never(), Instant::always()};

class OutbreakModel {
 public:
  // Borrows all four.
  OutbreakModel(const Network& network, const ContactIndex& index, const ChainQuery& chain_limits,
                const OutbreakEvidence& given);

  std::size_t person_count() const { return case_of_.size(); }
  CaseId case_of(VertexId person) const { return case_of_[person]; }
  bool is_case(VertexId person) const { return case_of_[person] != no_id<CaseId>; }
  // The cases that can have been infected within their limits. The others came from outside and infect
  // nobody.
  const std::vector<VertexId>& active_cases() const { return active_cases_; }

  TimeWindow onset_window(VertexId person) const;
  // When the evidence allows the person's infection. They are exposed at other times too, and escape then.
  TimeWindow infection_window(VertexId person) const;
  // Until isolation, and never for the immune.
  TimeWindow exposed_window(VertexId person) const {
    return {Instant::always(), exposed_until_.empty() ? Instant::never() : exposed_until_[person]};
  }

  // When the person can be infectious at all, and when they are after this infection and onset.
  TimeWindow infectious_limits(VertexId person) const;
  TimeWindow infectious_window(VertexId person, Instant infected, Instant onset) const;
  Duration shortest_wait(VertexId person) const { return own_or(people_.min_wait, person, limits.min_wait); }
  Duration longest_wait(VertexId person) const { return own_or(people_.max_wait, person, limits.max_wait); }
  Duration infectious_before(VertexId person) const;
  Duration infectious_after(VertexId person) const;

  // A person is at risk from outside for an incubation period around the times in which they have contacts.
  double time_at_risk(VertexId person, TimeWindow within) const;
  // The moment by which this much of the time at risk within the window has passed.
  Instant moment_at_risk(VertexId person, TimeWindow within, double passed) const;
  double total_time_at_risk() const { return risk_before_.back(); }
  // The same among everybody's times, laid end to end.
  std::pair<VertexId, Instant> anybodys_moment_at_risk(double passed) const;

  const OutbreakEvidence& evidence;
  const ChainQuery& limits;
  const ContactDoses doses;
  const Incubation incubation;

 private:
  struct CaseWindows {
    TimeWindow onset;
    TimeWindow infection;
  };

  CaseWindows windows_of(const CaseEvidence& known) const;
  void add_times_at_risk(VertexId person, const ContactIndex& index, std::vector<TimeWindow>& windows);
  std::span<const TimeWindow> risk_of(VertexId person) const {
    return {risk_.data() + first_risk_[index_of(person)], risk_.data() + first_risk_[index_of(person) + 1]};
  }

  const VertexTable& people_;
  TransmissionRule rule_;
  Duration blur_;  // the width that a single moment is given, so that it has a probability
  IdVector<VertexId, CaseId> case_of_;
  IdVector<VertexId, Instant> exposed_until_;  // empty if nobody is isolated or immune
  IdVector<CaseId, CaseWindows> case_windows_;
  std::vector<VertexId> active_cases_;
  std::vector<std::uint32_t> first_risk_{0};
  std::vector<TimeWindow> risk_;
  std::vector<double> risk_before_{0};  // for each person, the time at risk of all before them
};

}  // namespace pathmill
