#include "kernels/contacts/infectors/outbreak_model.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill {
namespace {

Duration blur_for(const Incubation& incubation, const ContactIndex& index) {
  return {std::max({incubation.longest().value * 1e-9, index.extent * 0x1p-44, 1e-12})};
}

Incubation with_some_width(const Incubation& incubation, Duration blur) {
  if (incubation.longest() - incubation.shortest() > blur) return incubation;
  return Incubation::uniform(incubation.shortest(), incubation.shortest() + blur);
}

double length_of(TimeWindow window) { return window.is_empty() ? 0 : (window.until - window.from).value; }

}  // namespace

OutbreakModel::OutbreakModel(const Network& network, const ContactIndex& index,
                             const ChainQuery& chain_limits, const OutbreakEvidence& given)
    : evidence(given),
      limits(chain_limits),
      doses(network, index, chain_limits),
      incubation(with_some_width(given.incubation, blur_for(given.incubation, index))),
      people_(network.vertices),
      rule_(chain_limits, network.vertices),
      blur_(blur_for(given.incubation, index)),
      case_of_(network.vertex_count, no_id<CaseId>) {
  for (const VertexId person : case_of_.ids()) {
    const bool is_immune = !people_.immune.empty() && people_.immune[person] != 0;
    const Instant isolated = own_or(people_.isolated_from, person, Instant::never());
    if (!is_immune && isolated == Instant::never()) continue;
    exposed_until_.resize(case_of_.size(), Instant::never());
    exposed_until_[person] = is_immune ? Instant::always() : just_before(isolated);
  }
  for (const CaseId id : evidence.cases.ids()) {
    const VertexId person = evidence.cases[id].person;
    case_windows_.push_back(person == no_id<VertexId> ? CaseWindows{} : windows_of(evidence.cases[id]));
    if (person != no_id<VertexId>) case_of_[person] = id;
  }
  std::vector<TimeWindow> windows;
  for (const VertexId person : case_of_.ids()) {
    add_times_at_risk(person, index, windows);
    if (is_case(person) && time_at_risk(person, infection_window(person)) > 0)
      active_cases_.push_back(person);
  }
}

OutbreakModel::CaseWindows OutbreakModel::windows_of(const CaseEvidence& known) const {
  const auto blurred = [&](TimeWindow window) {
    return window.is_empty() || window.until - window.from > blur_
               ? window
               : TimeWindow{window.from - blur_, window.until + blur_};
  };
  const TimeWindow onset = blurred({known.onset_from, known.onset_until});
  const TimeWindow stated = blurred(rule_.susceptible(known.person));
  const TimeWindow both =
      stated & TimeWindow{onset.from - incubation.longest(), onset.until - incubation.shortest()};
  // What a table states overrides an onset that does not fit it.
  return length_of(both) > 0 ? CaseWindows{onset, both} : CaseWindows{{}, stated};
}

void OutbreakModel::add_times_at_risk(VertexId person, const ContactIndex& index,
                                      std::vector<TimeWindow>& windows) {
  const Duration margin = incubation.longest();
  windows.clear();
  const auto add = [&](TimeWindow window) {
    if (!windows.empty() && window.from <= windows.back().until && window.from >= windows.back().from) {
      windows.back().until = std::max(windows.back().until, window.until);
    } else {
      windows.push_back(window);
    }
  };
  const auto add_contacts = [&](const TemporalAdjacency& adjacency, const ContactEnds& ends) {
    for (std::size_t slot = adjacency.first[index_of(person)]; slot < adjacency.first[index_of(person) + 1];
         ++slot)
      add({adjacency.time[slot] - margin, (index.has_ends ? ends.end[slot] : adjacency.time[slot]) + margin});
  };
  add_contacts(index.outgoing, index.outgoing_ends);
  if (index.incoming.time.data() != index.outgoing.time.data())
    add_contacts(index.incoming, index.incoming_ends);
  if (is_case(person)) {
    // A case was infected somehow, however far from its contacts.
    TimeWindow own = infection_window(person);
    const bool has_from = std::isfinite(own.from.value);
    if (has_from != std::isfinite(own.until.value))
      own = has_from ? TimeWindow{own.from, own.from + margin} : TimeWindow{own.until - margin, own.until};
    if (!own.is_empty() && std::isfinite(own.from.value)) windows.push_back(own);
  }
  std::sort(windows.begin(), windows.end(), [](TimeWindow a, TimeWindow b) { return a.from < b.from; });
  for (TimeWindow window : windows) {
    window = window & exposed_window(person);
    if (window.is_empty()) continue;
    if (risk_.size() > first_risk_.back() && window.from <= risk_.back().until) {
      risk_.back().until = std::max(risk_.back().until, window.until);
    } else {
      risk_.push_back(window);
    }
  }
  first_risk_.push_back(static_cast<std::uint32_t>(risk_.size()));
  risk_before_.push_back(risk_before_.back() + time_at_risk(person, {}));
}

TimeWindow OutbreakModel::onset_window(VertexId person) const {
  return is_case(person) ? case_windows_[case_of_[person]].onset : TimeWindow{};
}

TimeWindow OutbreakModel::infection_window(VertexId person) const {
  return is_case(person) ? case_windows_[case_of_[person]].infection : rule_.susceptible(person);
}

TimeWindow OutbreakModel::infectious_limits(VertexId person) const {
  if (limits.max_hops == 0 || (!is_case(person) && !people_.is_passable(person))) return no_time;
  return rule_.infectious(person) & first_contact_of(limits, people_, person) & limits.last_contact;
}

Duration OutbreakModel::infectious_before(VertexId person) const {
  const bool is_stated = is_case(person)
                             ? evidence.cases[case_of_[person]].states_infectious_from
                             : own_or(people_.infectious_from, person, Instant::never()) != Instant::never();
  return is_stated ? Duration::infinite() : evidence.infectious_before;
}

Duration OutbreakModel::infectious_after(VertexId person) const {
  const bool is_stated =
      is_case(person) ? evidence.cases[case_of_[person]].states_infectious_until
                      : own_or(people_.infectious_until, person, Instant::always()) != Instant::always();
  return is_stated ? Duration::infinite() : evidence.infectious_after;
}

// Nobody infects at the very moment of their own infection, so a history has no cycle.
TimeWindow OutbreakModel::infectious_window(VertexId person, Instant infected, Instant onset) const {
  return infectious_limits(person) &
         TimeWindow{infected + std::max(shortest_wait(person), blur_), infected + longest_wait(person)} &
         TimeWindow{onset - infectious_before(person), onset + infectious_after(person)};
}

double OutbreakModel::time_at_risk(VertexId person, TimeWindow within) const {
  double total = 0;
  for (const TimeWindow window : risk_of(person)) total += length_of(window & within);
  return total;
}

Instant OutbreakModel::moment_at_risk(VertexId person, TimeWindow within, double passed) const {
  Instant moment = within.from;
  for (const TimeWindow window : risk_of(person)) {
    const TimeWindow part = window & within;
    if (part.is_empty()) continue;
    moment = std::min(part.until, part.from + Duration{passed});
    passed -= length_of(part);
    if (passed <= 0) break;
  }
  return moment;
}

std::pair<VertexId, Instant> OutbreakModel::anybodys_moment_at_risk(double passed) const {
  const auto after = std::upper_bound(risk_before_.begin() + 1, risk_before_.end() - 1, passed);
  const auto person = id_at<VertexId>(static_cast<std::size_t>(after - risk_before_.begin() - 1));
  return {person, moment_at_risk(person, {}, passed - after[-1])};
}

}  // namespace pathmill
