// Dijkstra's search over the arcs of a subgraph, for walks without U-turns.
//
// An arc weighs the same whichever arc it follows. So it is final when it is first seen, and the overlapping
// intervals of successors are scanned once.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/contacts/instants/event_subgraph.hpp"
#include "kernels/contacts/instants/slot_set.hpp"

namespace pathmill {

class LightestWalks {
 public:
  using Weight = std::uint32_t;
  static constexpr Weight no_walk = endless_hops;

  struct Stop {
    ArcId arc;
    Weight weight;           // of the walk up to and including the arc
    std::uint32_t previous;  // in stops()
  };

  explicit LightestWalks(const EventSubgraph& subgraph)
      : taken_(subgraph.size()), scans_(subgraph.person_count()) {}

  // Walks start with one of the arcs `first`. weigh(arc, before) returns a walk's weight with one more arc,
  // which never falls as `before` rises, or no_walk. Stops at the lightest arc for which is_last(arc) holds,
  // and returns its stop; else null. Whether it ran to its end is for the allowance to say.
  template <class Weigh, class IsLast>
  const Stop* run(const EventGraph& graph, IdRange<ArcId> first, Weigh weigh, IsLast is_last,
                  Allowance& allowance) {
    clear();
    const auto take = [&](ArcId arc, Weight before, std::uint32_t previous) {
      taken_.take(index_of(arc));
      const auto at = static_cast<std::uint32_t>(stops_.size());
      const Weight weight = stops_.emplace_back(Stop{arc, weigh(arc, before), previous}).weight;
      if (weight < no_walk) enqueue(Entry{weight} << 32 | at, weight <= before + 1);
    };
    for (const ArcId arc : first) take(arc, 0, no_stop);
    while (next_in_line_ < line_.size() || !heap_.empty()) {
      const auto at = static_cast<std::uint32_t>(take_lightest());
      const Stop stop = stops_[at];
      if (is_last(stop.arc)) return &stops_[at];
      const Event& arc = graph.arcs[stop.arc];
      const std::size_t end = index_of(arc.next_end);
      std::size_t work = 1;
      std::size_t next = scans_[arc.head].resume(arc.head, arc.tail, index_of(arc.next_begin));
      for (; (next = taken_.next_free(next, end)) < end; ++next, ++work) {
        if (graph.arcs[id_at<ArcId>(next)].head != arc.tail) take(id_at<ArcId>(next), stop.weight, at);
      }
      scans_[arc.head].pause(end);
      if (!allowance.spend(work)) break;
    }
    return nullptr;
  }

  // The weight of the lightest walk up to each arc.
  template <class Weigh>
  IdVector<ArcId, Weight> weigh_all(const EventGraph& graph, Weigh weigh, Allowance& allowance) {
    run(
        graph, graph.starts, weigh, [](ArcId /*arc*/) { return false; }, allowance);
    IdVector<ArcId, Weight> weights(graph.arcs.size(), no_walk);
    for (const Stop& stop : stops_) weights[stop.arc] = std::min(stop.weight, no_walk);
    return weights;
  }

  const Stop* before(const Stop& stop) const {
    return stop.previous == no_stop ? nullptr : &stops_[stop.previous];
  }

 private:
  using Entry = std::uint64_t;  // a weight, then a stop
  static constexpr std::uint32_t no_stop = std::numeric_limits<std::uint32_t>::max();

  void clear() {
    for (const Stop& stop : stops_) taken_.clear_around(index_of(stop.arc));
    std::fill(scans_.begin(), scans_.end(), UTurnScan<PersonId>());
    stops_.clear();
    line_.clear();
    heap_.clear();
    next_in_line_ = 0;
  }

  // Most arcs weigh one hop or nothing. They come in order, and can stand in line instead of in the heap.
  void enqueue(Entry entry, bool is_light) {
    is_light && (next_in_line_ == line_.size() || line_.back() < entry) ? line_.push_back(entry)
                                                                        : heap_.push(entry);
  }

  Entry take_lightest() {
    const bool is_in_line =
        next_in_line_ < line_.size() && (heap_.empty() || line_[next_in_line_] < heap_.top());
    return is_in_line ? line_[next_in_line_++] : heap_.pop();
  }

  SlotSet taken_;
  IdVector<PersonId, UTurnScan<PersonId>> scans_;
  std::vector<Stop> stops_;
  std::vector<Entry> line_;
  std::size_t next_in_line_ = 0;
  Heap<Entry> heap_;
};

}  // namespace pathmill
