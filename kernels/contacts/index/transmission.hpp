// Who may infect whom, and when: each person's windows, isolation and immunity, and the avoided contacts.
// The exact kernels and the simulator all take these limits from here, and the waits from WaitRule.
#pragma once

#include <cmath>

#include "kernels/contacts/index/chain.hpp"
#include "kernels/model/network.hpp"

namespace pathmill {

// When the first contact of a chain from `source` may be. For no_id, a window that holds everybody's.
TimeWindow first_contact_of(const ChainQuery& query, const VertexTable& people, VertexId source);

// Its windows include both ends, so one that stops short of a moment ends at the number just below it.
class TransmissionRule {
 public:
  TransmissionRule() = default;
  TransmissionRule(const ChainQuery& query, const VertexTable& people);

  // False if every contact may infect at every moment that it lasts.
  bool restricts() const { return has_windows_ || avoided_ != nullptr; }
  bool has_windows() const { return has_windows_; }
  bool avoids(RowId row) const { return avoided_ != nullptr && (*avoided_)[index_of(row)] != 0; }

  // When a person can be infected, and when they can infect. Both are empty for the immune.
  TimeWindow susceptible(VertexId person) const;
  TimeWindow infectious(VertexId person) const;

  bool allows(RowId row, VertexId from, VertexId to, Instant time) const {
    return !avoids(row) && (!has_windows_ || (infectious(from) & susceptible(to)).holds(time));
  }
  // The moments of a contact at which `from` can infect `to`, whatever the waits.
  TimeWindow moments(const ContactTable& contacts, RowId row, VertexId from, VertexId to) const;

 private:
  TimeWindow in_circulation(VertexId person) const;

  const VertexTable* people_ = nullptr;
  const std::vector<std::uint8_t>* avoided_ = nullptr;
  bool has_windows_ = false;
};

inline Instant just_before(Instant time) { return {std::nextafter(time.value, Instant::always().value)}; }

inline TimeWindow window_of(const ContactCuts::Part& part) {
  return {part.excludes_from ? Instant{std::nextafter(part.from.value, Instant::never().value)} : part.from,
          part.excludes_until ? just_before(part.until) : part.until};
}

// A person's own value, unless the column or the cell is empty.
template <class Value>
Value own_or(const IdVector<VertexId, Value>& column, VertexId person, Value otherwise) {
  return column.empty() || std::isnan(column[person].value) ? otherwise : column[person];
}

}  // namespace pathmill
