// The contacts as one query sees them in one direction, with all its limits applied.
//
// A backward graph negates time, so that a search in either direction runs from its origin to its goal with
// rising ticks. A person is *active* while the search can go on from them: forward, while they are
// infectious, and backward, while being infected would lead to the target.
#pragma once

#include <algorithm>
#include <vector>

#include "kernels/contacts/index/wait_rule.hpp"
#include "kernels/contacts/lasting/timeline.hpp"

namespace pathmill {

// What every query on one network shares.
struct TimedContacts {
  const Network& network;
  const ContactIndex& index;
  const Timeline& timeline;
};

class TransmissionGraph {
 public:
  TransmissionGraph() = default;
  // `last_contact` stands for the query's own.
  TransmissionGraph(const TimedContacts& contacts, const ChainQuery& query, TimeDirection direction,
                    TickRange last_contact);
  TransmissionGraph(const TimedContacts& contacts, const ChainQuery& query, TimeDirection direction)
      : TransmissionGraph(contacts, query, direction, contacts.timeline.range_of(query.last_contact)) {}

  bool is_forward() const { return is_forward_; }
  VertexId origin() const { return is_forward_ ? query_.source : query_.target; }
  VertexId goal() const { return is_forward_ ? query_.target : query_.source; }

  // When a search may leave `person` as its origin, and come to them as its goal.
  TickRange start_of(VertexId person) const {
    return (is_forward_ ? first_contact(person) : last_contact_.mirrored()) & span_;
  }
  TickRange finish_of(VertexId person) const {
    return is_forward_ ? last_contact_ : first_contact(person).mirrored();
  }
  // The last tick at which it can come to them as its goal.
  Tick deadline_of(VertexId person) const {
    const TickRange own = window_of(person, !is_forward_);
    return (finish_of(person) & (is_forward_ ? own : own.mirrored())).until;
  }
  // When a person is active whom the search has come to during `came`.
  TickRange after_wait(VertexId person, TickRange came) const {
    const Waits waits = has_personal_waits_ ? waits_of(person) : waits_;
    if (waits.longest < waits.shortest) return no_ticks;
    return {came.from + waits.shortest, std::min(came.until + waits.longest, span_.until)};
  }
  // The same contacts can be crossed in the result as in `active`. It reaches to the far end of an absence in
  // which `active` ends, so that it covers the later labels that differ only in where they end in it.
  TickRange through_absence(VertexId person, TickRange active) const;
  // Whether every walk can be cut short to a chain.
  bool has_only_free_waits() const;

  // Calls visit(other, row, moments) for each contact that can be crossed from `person` during `active`.
  // Returns how many it looked at.
  template <class Visit>
  std::size_t for_each_contact(VertexId person, TickRange active, Visit visit) const;

  // Starts to load what for_each_contact will read. A search knows its next people, and waits mostly for
  // memory.
  void prefetch(VertexId person) const;

  // The earliest ticks of the steps of a chain from the origin, in a forward graph.
  std::vector<Tick> schedule(const Chain& chain) const;

 private:
  struct Waits {
    Tick shortest;
    Tick longest;
  };

  Waits waits_of(VertexId person) const;
  // The first tick from `tick` on that `avoid` has not cut out of the contact.
  Tick next_uncut(RowId row, Tick tick) const;
  TickRange first_contact(VertexId source) const {
    return timeline_->range_of(first_contact_of(query_, network_->vertices, source));
  }
  TickRange window_of(VertexId person, bool is_giver) const {
    const Timeline::Windows* const own = timeline_->windows_of(person);
    if (own == nullptr) return {};
    return is_giver ? own->infectious : own->susceptible;
  }

  const Network* network_ = nullptr;
  const Timeline* timeline_ = nullptr;
  const TemporalAdjacency* adjacency_ = nullptr;
  const ContactEnds* ends_ = nullptr;  // null for instants
  ChainQuery query_;
  WaitRule instant_waits_;
  bool is_forward_ = true;
  bool has_personal_waits_ = false;
  Waits waits_{};
  TickRange last_contact_;
  TickRange span_;  // holds every contact of a chain
};

template <class Visit>
std::size_t TransmissionGraph::for_each_contact(VertexId person, TickRange active, Visit visit) const {
  const TickRange window = (is_forward_ ? active : active.mirrored()) & window_of(person, is_forward_);
  if (window.is_empty()) return 1;
  const Timeline& timeline = *timeline_;
  const Instant* const starts = adjacency_->time.data();
  const Instant* const ends = ends_ == nullptr ? starts : ends_->end.data();
  const Tick margin = timeline.end_margin();
  // With room for the rounding of a length.
  const Tick earliest_start =
      window.from -
      (ends_ == nullptr ? 0 : timeline.ticks_in(ends_->longest[person]) + timeline.slack() + 256);
  const std::size_t last = adjacency_->first[index_of(person) + 1];
  const auto is_too_early = [&](Instant start) { return timeline.tick_of_contact(start) < earliest_start; };
  auto slot = static_cast<std::size_t>(
      std::partition_point(starts + adjacency_->first[index_of(person)], starts + last, is_too_early) -
      starts);
  std::size_t looked_at = 1;
  for (; slot < last; ++slot, ++looked_at) {
    const Tick start = timeline.tick_of_contact(starts[slot]);
    if (start > window.until) break;
    const Tick end = timeline.tick_of_contact(ends[slot]) + margin;
    if (end < window.from) {
      slot = ends_->last_that_is_over(
          slot, [&](Instant latest) { return timeline.tick_of_contact(latest) + margin < window.from; });
      continue;
    }
    const auto [other, row] = adjacency_->neighbour[slot];
    const TickRange moments = TickRange{start, end} & window & window_of(other, !is_forward_);
    if (moments.is_empty() || (query_.avoided != nullptr && (*query_.avoided)[index_of(row)] != 0)) continue;
    if (query_.cuts == nullptr || !query_.cuts->is_cut(row)) {
      visit(other, row, is_forward_ ? moments : moments.mirrored());
      continue;
    }
    for (const ContactCuts::Part& part : query_.cuts->parts_of(row)) {
      if (const TickRange left = moments & timeline.range_of_part(part); !left.is_empty())
        visit(other, row, is_forward_ ? left : left.mirrored());
    }
  }
  return looked_at;
}

}  // namespace pathmill
