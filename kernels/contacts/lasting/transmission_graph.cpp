#include "kernels/contacts/lasting/transmission_graph.hpp"

#include <utility>

namespace pathmill {

TransmissionGraph::TransmissionGraph(const TimedContacts& contacts, const ChainQuery& query,
                                     TimeDirection direction, TickRange last_contact)
    : network_(&contacts.network),
      timeline_(&contacts.timeline),
      adjacency_(&contacts.index.adjacency(direction)),
      query_(query),
      instant_waits_(query, contacts.network.vertices, contacts.index.rounding),
      is_forward_(direction == TimeDirection::forward),
      last_contact_(last_contact) {
  const ContactIndex& index = contacts.index;
  if (index.has_ends) ends_ = is_forward_ ? &index.outgoing_ends : &index.incoming_ends;
  const VertexTable& people = network_->vertices;
  has_personal_waits_ = !people.min_wait.empty() || !people.max_wait.empty() || !people.through.empty();
  if (!has_personal_waits_) waits_ = waits_of(VertexId{0});
  span_ = {first_contact(query.source).from, std::min(last_contact.until, last_tick)};
  if (!is_forward_) span_ = span_.mirrored();
}

TransmissionGraph::Waits TransmissionGraph::waits_of(VertexId person) const {
  const VertexTable& people = network_->vertices;
  if (!people.is_passable(person)) return {1, 0};
  const bool lasts = ends_ != nullptr;
  const Duration shortest =
      lasts ? own_or(people.min_wait, person, query_.min_wait) : instant_waits_.shortest(person);
  const Duration longest =
      lasts ? own_or(people.max_wait, person, query_.max_wait) : instant_waits_.longest(person);
  if (longest < shortest) return {1, 0};
  if (shortest == Duration{0}) return {0, timeline_->ticks_in(longest)};
  // However small a latent period is, nobody infects at the moment of their own infection.
  const Tick least = std::max(timeline_->ticks_in(shortest), 2 * timeline_->slack() + 1);
  return {least, lasts ? std::max(least, timeline_->ticks_in(longest)) : timeline_->ticks_in(longest)};
}

TickRange TransmissionGraph::through_absence(VertexId person, TickRange active) const {
  if (ends_ == nullptr) return active;
  for (std::size_t at = ends_->first_absence[index_of(person)];
       at < ends_->first_absence[index_of(person) + 1]; ++at) {
    const auto [after, before] = ends_->absences[at];
    TickRange absent{timeline_->tick_of(after) + timeline_->end_margin() + 1, timeline_->tick_of(before) - 1};
    if (!is_forward_) absent = absent.mirrored();
    if (absent.meets({active.until, active.until})) return {active.from, absent.until};
  }
  return active;
}

void TransmissionGraph::prefetch(VertexId person) const {
  constexpr std::size_t slots_in_a_line = 8;
  constexpr std::size_t most_slots = 128;
  const std::size_t first = adjacency_->first[index_of(person)];
  const std::size_t last = adjacency_->first[index_of(person) + 1];
  if (ends_ == nullptr || last - first > most_slots) return;
  for (std::size_t slot = first; slot < last; slot += slots_in_a_line) {
    __builtin_prefetch(adjacency_->time.data() + slot);
    __builtin_prefetch(adjacency_->neighbour.data() + slot);
    __builtin_prefetch(ends_->end.data() + slot);
  }
}

// Cutting out a loop makes a wait longer, and cutting one off at the goal makes the walk finish sooner.
bool TransmissionGraph::has_only_free_waits() const {
  if (query_.max_wait.is_finite() || !network_->vertices.max_wait.empty()) return false;
  return is_forward_ ? query_.last_contact.from == Instant::always()
                     : query_.first_contact.until == Instant::never();
}

Tick TransmissionGraph::next_uncut(RowId row, Tick tick) const {
  if (!query_.cuts->is_cut(row)) return tick;
  for (const ContactCuts::Part& part : query_.cuts->parts_of(row)) {
    if (const TickRange range = timeline_->range_of_part(part); !range.is_empty() && tick <= range.until)
      return std::max(tick, range.from);
  }
  return tick;
}

std::vector<Tick> TransmissionGraph::schedule(const Chain& chain) const {
  const ContactTable& contacts = *network_->contacts;
  std::vector<Tick> ticks;
  ticks.reserve(chain.size());
  VertexId from = origin();
  Tick ready = start_of(from).from;
  for (const Step& step : chain) {
    const TickRange allowed = window_of(from, true) & window_of(step.vertex, false);
    ticks.push_back(std::max({ready, allowed.from, timeline_->tick_of_contact(contacts.time[step.row])}));
    from = step.vertex;
    ready = ticks.back() + waits_of(from).shortest;
  }
  // The chain is feasible, so the least times that keep every lower limit also keep the upper ones.
  ticks.back() = std::max(ticks.back(), last_contact_.from);
  // A step that lands in a cut moves past it, which may push its neighbours on in turn.
  for (bool has_moved = true; std::exchange(has_moved, false);) {
    for (std::size_t step = chain.size() - 1; step-- > 0;)
      ticks[step] = std::max(ticks[step], ticks[step + 1] - waits_of(chain[step].vertex).longest);
    for (std::size_t step = 0; step < chain.size() && query_.cuts != nullptr; ++step) {
      const Tick earliest =
          step == 0 ? ticks[0] : ticks[step - 1] + waits_of(chain[step - 1].vertex).shortest;
      const Tick tick = next_uncut(chain[step].row, std::max(ticks[step], earliest));
      has_moved |= tick != std::exchange(ticks[step], tick);
    }
  }
  return ticks;
}

}  // namespace pathmill
