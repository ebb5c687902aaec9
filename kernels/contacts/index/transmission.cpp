#include "kernels/contacts/index/transmission.hpp"

#include <algorithm>

namespace pathmill {
namespace {

constexpr TimeWindow no_moment{Instant::never(), Instant::always()};

// How far the sum of a decimal moment and wait can be from their sum on paper.
Duration rounding_of_sum(Instant moment, Duration wait) {
  const bool is_whole = moment.value == std::floor(moment.value) && wait.value == std::floor(wait.value);
  if (is_whole || wait == Duration{0} || !wait.is_finite() || std::isinf(moment.value)) return {0};
  return {std::min((std::abs(moment.value) + wait.value) * 0x1p-51, wait.value / 2)};
}

}  // namespace

TimeWindow first_contact_of(const ChainQuery& query, const VertexTable& people, VertexId source) {
  if (!query.source_infected) return query.first_contact;
  Duration shortest = query.min_wait;
  Duration longest = query.max_wait;
  if (source == no_id<VertexId>) {
    if (!people.min_wait.empty()) shortest = {0};
    if (!people.max_wait.empty()) longest = Duration::infinite();
  } else {
    shortest = own_or(people.min_wait, source, shortest);
    longest = own_or(people.max_wait, source, longest);
  }
  const Instant infected = *query.source_infected;
  return query.first_contact & TimeWindow{infected + shortest - rounding_of_sum(infected, shortest),
                                          infected + longest + rounding_of_sum(infected, longest)};
}

TransmissionRule::TransmissionRule(const ChainQuery& query, const VertexTable& people)
    : people_(&people),
      avoided_(query.avoided),
      has_windows_(!people.infected_from.empty() || !people.infected_by.empty() ||
                   !people.infectious_from.empty() || !people.infectious_until.empty() ||
                   !people.isolated_from.empty() || !people.immune.empty()) {}

// Nobody infects another before they can have been infected, which is news only for the source.
TimeWindow TransmissionRule::in_circulation(VertexId person) const {
  if (!people_->immune.empty() && people_->immune[person] != 0) return no_moment;
  const Instant isolated = own_or(people_->isolated_from, person, Instant::never());
  return {own_or(people_->infected_from, person, Instant::always()),
          isolated == Instant::never() ? isolated : just_before(isolated)};
}

TimeWindow TransmissionRule::susceptible(VertexId person) const {
  if (!has_windows_) return {};
  return in_circulation(person) &
         TimeWindow{Instant::always(), own_or(people_->infected_by, person, Instant::never())};
}

TimeWindow TransmissionRule::infectious(VertexId person) const {
  if (!has_windows_) return {};
  return in_circulation(person) & TimeWindow{own_or(people_->infectious_from, person, Instant::always()),
                                             own_or(people_->infectious_until, person, Instant::never())};
}

TimeWindow TransmissionRule::moments(const ContactTable& contacts, RowId row, VertexId from,
                                     VertexId to) const {
  if (avoids(row)) return no_moment;
  const Instant end = contacts.end_of(row);
  return TimeWindow{contacts.time[row], contacts.open_end ? just_before(end) : end} & infectious(from) &
         susceptible(to);
}

}  // namespace pathmill
