#include "kernels/contacts/outbreak/response.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace pathmill {

void Response::begin_query(const OutbreakQuery& query, Instant horizon) {
  query_ = &query;
  horizon_ = horizon;
  avoided_ = AvoidedMoments(query);
  people_.resize(network_->vertex_count);
  begin_run(Luck());
  if (query.interventions.closes() && query.interventions.close_by != grouped_by_)
    form_groups(*query.interventions.close_by);
}

void Response::form_groups(const NamedColumn& column) {
  grouped_by_ = &column;
  std::map<double, std::uint32_t> numbers;
  group_of_.assign(column.size(), ~0U);
  for (const VertexId person : group_of_.ids()) {
    const std::size_t row = index_of(person);
    if (column.is_blank(row)) continue;
    const double value =
        column.is_text() ? static_cast<double>(index_of(column.codes[row])) : column.numbers[row];
    group_of_[person] = numbers.try_emplace(value, static_cast<std::uint32_t>(numbers.size())).first->second;
  }
  groups_.assign(numbers.size(), {});
  members_.first.assign(groups_.size() + 2, 0);
  for (const std::uint32_t group : group_of_) {
    if (group < groups_.size()) ++members_.first[group + 2];
  }
  std::partial_sum(members_.first.begin(), members_.first.end(), members_.first.begin());
  members_.items.resize(members_.first.back());
  for (std::uint32_t person = 0; person < group_of_.size(); ++person) {
    const std::uint32_t group = group_of_[VertexId{person}];
    if (group < groups_.size()) members_.items[members_.first[group + 1]++] = person;
  }
}

void Response::begin_run(Luck run) {
  run_ = run;
  events_.clear();
  absences_.clear();
  time_lost_ = {};
  for (const VertexId person : affected_) people_[person] = {};
  affected_.clear();
  for (const std::uint32_t group : affected_groups_) groups_[group] = {};
  affected_groups_.clear();
}

Instant Response::admit(const Infection& infection, const Course& course) {
  const Interventions& plan = query_->interventions;
  if (!run_.of(Luck::Topic::detection).wins(index_of(infection.person), Luck::Odds::of(plan.detect)))
    return Instant::never();
  const Instant detected = std::max(infection.time, course.onset + plan.detect_after - index_->rounding);
  if (detected > horizon_) return Instant::never();
  events_.push({detected, detected == infection.time ? infection.hops : 0, Restriction::isolation,
                infection.person, course.infectious.until});
  return detected;
}

void Response::carry_out(const Event& event) {
  const Interventions& plan = query_->interventions;
  if (event.restriction == Restriction::quarantine) {
    const Instant detected = event.related;
    return trace(event.person, {detected - plan.trace_back - index_->rounding, just_before(detected)},
                 event.time);
  }
  shut_away(event.person, event.time, std::max(event.time, event.related), Restriction::isolation);
  people_[event.person].isolated = event.time;
  if (plan.closes()) count_in_group(event.person, event.time);
  if (const Instant traced = event.time + plan.trace_delay; plan.traces() && traced <= horizon_)
    events_.push(
        {traced, traced == event.time ? event.hops : 0, Restriction::quarantine, event.person, event.time});
}

void Response::count_in_group(VertexId detected, Instant now) {
  const std::uint32_t number = group_of_[detected];
  if (number >= groups_.size() || now < groups_[number].reopens) return;
  Group& group = groups_[number];
  affected_groups_.push_back(number);
  if (++group.detections < query_->interventions.close_after) return;
  group = {now + query_->interventions.close_for, 0};
  for (std::size_t member = members_.first[number]; member < members_.first[number + 1]; ++member)
    shut_away(VertexId{members_.items[member]}, now, group.reopens, Restriction::closure);
  steps_ += members_.first[number + 1] - members_.first[number];
}

void Response::trace(VertexId detected, TimeWindow window, Instant now) {
  // Somebody who was shut away met nobody.
  const Person& state = people_[detected];
  if (state.release > window.until) window.until = std::min(window.until, just_before(state.absent_since));
  window.from = present_from(detected, window.from);
  if (window.is_empty()) return;
  for (const ContactLists* side : {&index_->lists, &index_->incoming}) {
    for (const ContactList& list : *side) {
      if (list.empty()) continue;
      index_->hazards.copies.for_each(window, [&](ContactCopy copy) {
        trace_in(list, detected, window, copy, now);
        return true;
      });
    }
  }
}

void Response::trace_in(const ContactList& list, VertexId detected, TimeWindow window, ContactCopy copy,
                        Instant now) {
  const Instant release = now + query_->interventions.quarantine;
  const Luck luck = run_.of(Luck::Topic::tracing, detected);
  const Luck::Odds odds = Luck::Odds::of(query_->interventions.trace_share);
  const auto is_wanted = [&](VertexId other) {
    const Person& state = people_[other];
    const int was_about = int{state.absent_since > window.from} | int{state.release <= window.until};
    return (int{luck.wins(index_of(other), odds)} & int{state.release < release} & int{state.isolated > now} &
            was_about) != 0;
  };
  const std::span<const ContactSlot> slots = list.of(detected);
  if (!index_->hazards.copies.favours_partners(list, detected, window, copy)) {
    const auto [first, last] = list.places_around(detected, copy.listed(window));
    for (std::size_t place = first; place < last; ++place, ++steps_) {
      const ContactSlot& slot = slots[place];
      if (!is_wanted(slot.other)) continue;
      TimeWindow moments{slot.time + copy.shift, index_->hazards.contacts->end_of(slot.row) + copy.shift};
      if (index_->hazards.contacts->open_end) moments.until = just_before(moments.until);
      if (have_met(detected, slot, moments & window))
        shut_away(slot.other, now, release, Restriction::quarantine);
    }
    return;
  }
  const PartnerList& partners = list.by_partner;
  const std::span<const NextMeeting> meetings = partners.meetings_from(detected, copy.listed(window).from);
  if (traced_.size() < meetings.size()) traced_.resize(meetings.size());
  std::size_t count = 0;
  for (const NextMeeting& meeting : meetings) {
    traced_[count] = meeting;
    count += std::size_t{is_wanted(meeting.other)} & std::size_t{meeting.time + copy.shift <= window.until};
  }
  steps_ += meetings.size();
  for (const NextMeeting& meeting : std::span(traced_).first(count)) {
    Instant both_about = window.from;  // they cannot have met before
    for (std::size_t entry = meeting.entry; both_about <= window.until; ++entry) {
      while (partners.time[entry] + copy.shift < both_about) ++entry;
      const Instant time = partners.time[entry] + copy.shift;
      if (time > window.until) break;
      both_about = std::max(present_from(detected, time), present_from(meeting.other, time));
      if (both_about > time || (avoided_.has_any() && avoided_.holds(slots[partners.place[entry]].row, time)))
        continue;
      shut_away(meeting.other, now, release, Restriction::quarantine);
      break;
    }
  }
}

// Whether the contact took place at any of these moments: it was not avoided, and both were about.
bool Response::have_met(VertexId detected, const ContactSlot& slot, TimeWindow moments) const {
  for (Instant time = moments.from; time <= moments.until;) {
    const Instant later = std::max(present_from(detected, time), present_from(slot.other, time));
    if (later == time && !avoided_.holds(slot.row, time)) return true;
    time = later == time ? avoided_.next_change(time) : later;
  }
  return false;
}

// `time` if the person was about then, and otherwise the end of that absence.
Instant Response::present_from(VertexId person, Instant time) const {
  const Person& state = people_[person];
  if (time >= std::min(state.isolated, own_or(network_->vertices.isolated_from, person, Instant::never())))
    return Instant::never();
  for (Absence absence{state.absent_since, state.release, state.earlier}; time < absence.until;) {
    if (time >= absence.from) return absence.until;
    if (absence.earlier == no_absence) break;
    absence = absences_[absence.earlier];
  }
  return time;
}

void Response::shut_away(VertexId person, Instant now, Instant until, Restriction restriction) {
  Person& state = people_[person];
  if (state.isolated <= now || until <= state.release) return;
  const Duration added = std::min(until, horizon_) - std::max(now, state.release);
  time_lost_[index_of(restriction)] += std::max(added, Duration{0});
  if (state.release == Instant::always()) {
    affected_.push_back(person);
  } else if (state.release < now) {
    absences_.push_back({state.absent_since, state.release, state.earlier});
    state.earlier = static_cast<std::uint32_t>(absences_.size() - 1);
  }
  if (state.release < now) state.absent_since = now;
  state.release = until;
}

}  // namespace pathmill
