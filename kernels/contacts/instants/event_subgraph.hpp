// The contacts that the chains of one question can use, as a small graph in which time is already resolved:
// each arc knows the interval of arcs that may follow it. The exact kernels work on this.
//
// Kivelä, Cambe, Saramäki and Karsai, "Mapping temporal-network percolation to weighted, static event
// graphs".
#pragma once

#include <array>
#include <vector>

#include "kernels/contacts/index/contact_index.hpp"
#include "kernels/contacts/index/wait_rule.hpp"

namespace pathmill {

// A person, numbered within one subgraph.
enum class PersonId : std::uint32_t {};

// One direction of one contact.
struct DirectedContact {
  VertexId from;
  VertexId to;
  Instant time;
  RowId row;
};

struct Event {
  PersonId tail;
  PersonId head;
  ArcId next_begin;
  ArcId next_end;
  ArcId mirror;    // the same contact in the reversed graph
  Hops potential;  // a chain within the subgraph's limit needs at least so many hops from here, this one
                   // included

  IdRange<ArcId> next() const { return {next_begin, next_end}; }
};

// A subgraph as a search in one direction sees it. Arcs are sorted by tail and then in the direction's order
// of time.
struct EventGraph {
  IdVector<ArcId, Event> arcs;
  IdRange<ArcId> starts{0};
  PersonId origin{};
  PersonId goal{};
};

// An upper estimate that includes the copies and the arrays that the kernels keep for each arc.
inline constexpr std::size_t subgraph_bytes_per_arc = 400;

class EventSubgraph {
 public:
  // `contacts` must hold every chain of at most `limit` hops. None may enter the source, leave the
  // target, touch an immune person in between, or miss the window of a first or last contact.
  EventSubgraph(std::vector<DirectedContact> contacts, const ChainQuery& question, const WaitRule& waits,
                Hops limit);

  const EventGraph& graph(TimeDirection direction) const { return graphs_[index_of(direction)]; }
  std::size_t size() const { return contacts_.size(); }
  std::size_t person_count() const { return person_count_; }
  Hops limit() const { return limit_; }
  // No chain within the limit has fewer hops.
  Hops least_hops() const;
  const DirectedContact& contact(ArcId forward_arc) const { return contacts_[forward_arc]; }
  Instant time_of(ArcId arc, TimeDirection direction) const {
    return contacts_[direction == TimeDirection::forward ? arc : graph(direction).arcs[arc].mirror].time;
  }
  std::vector<Step> walk_of(const std::vector<ArcId>& arcs, TimeDirection direction) const;

  void raise_potential(TimeDirection direction, ArcId arc, Hops hops) {
    Hops& potential = graphs_[index_of(direction)].arcs[arc].potential;
    potential = std::max(potential, hops);
  }

  // Raises each potential to what the arcs that can follow need. An arc on no walk of at most `limit` hops
  // gets an endless one, so from then on the potentials hold only for chains within that limit.
  void spread_potentials(Hops limit, Allowance& allowance);

  // Spreads the potentials, and narrows to them.
  void tighten(Allowance& allowance);

  // Keeps what chains of at most `limit` hops can use.
  EventSubgraph narrowed(Hops limit) const;

 private:
  EventSubgraph() = default;

  std::array<EventGraph, 2> graphs_;
  IdVector<ArcId, DirectedContact> contacts_;  // in the order of the forward graph
  std::size_t person_count_ = 0;
  Hops limit_ = 0;
};

}  // namespace pathmill
