// The kernel `timed-dijkstra`. Returns the earliest arrival at each vertex from one source and departure
// time, or the latest departure from each vertex to one target and deadline.
//
// It is Dijkstra's algorithm on arrival times, which needs an earlier start never to arrive later. That holds
// for any profile once the traveller may wait. The search can be resumed for further targets, or be steered
// to one as A* by a potential: a consistent lower bound on the time left.
//
// Sources: Dreyfus, "An Appraisal of Some Shortest-Path Algorithms"; for the waits, Orda and Rom,
// "Shortest-Path and Minimum-Delay Algorithms in Networks with Time-Dependent Edge-Length".
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/base/scratch_map.hpp"
#include "kernels/model/allowance.hpp"
#include "kernels/roads/timed/model/trip.hpp"

namespace pathmill::timed {

struct NoPotential {
  Duration operator()(auto... /*place*/) const { return {}; }
};

struct Forward {
  static constexpr bool is_backward = false;
  static Instant on_clock(Instant time) { return time; }
  static IdRange<ArcId> arcs(const TimedGraph& graph, VertexId vertex) { return graph.arcs_from(vertex); }
  static const TimedArc& arc(const TimedGraph& graph, ArcId id) { return graph.arc(id); }
  [[gnu::always_inline]] static void prefetch_arcs(const TimedGraph& graph, VertexId vertex) {
    graph.prefetch_arcs_from(vertex);
  }
  static Crossing cross(const Traffic& traffic, const TimedArc& arc, Instant now) {
    return traffic.first_crossing(arc, now);
  }
};

// Against the arcs, on a clock that runs backward: an earliest arrival on it is a latest departure.
struct Backward {
  static constexpr bool is_backward = true;
  static Instant on_clock(Instant time) { return {0 - time.value}; }
  static IdRange<ArcId> arcs(const TimedGraph& graph, VertexId vertex) { return graph.arcs_into(vertex); }
  static const TimedArc& arc(const TimedGraph& graph, ArcId id) { return graph.reversed_arc(id); }
  [[gnu::always_inline]] static void prefetch_arcs(const TimedGraph& graph, VertexId vertex) {
    graph.prefetch_arcs_into(vertex);
  }
  static Crossing cross(const Traffic& traffic, const TimedArc& arc, Instant now) {
    const Crossing crossing = traffic.last_crossing(arc, on_clock(now));
    return {now, on_clock(crossing.leave), crossing.cost};
  }
};

// All its times are on the clock of the direction.
template <class Direction>
class TimedDijkstra {
 public:
  explicit TimedDijkstra(const TimedGraph& graph)
      : graph_(graph),
        visits_(graph.vertex_count(),
                {Instant::never(), Cost::infinite(), no_id<VertexId>, no_id<ArcId>, false}) {}

  // The traffic must outlive the search, and all calls until the next start must have the same potential.
  void start(const Traffic& traffic, VertexId source) {
    traffic_ = &traffic;
    visits_.clear();
    queue_.clear();
    const Instant now = Direction::on_clock(traffic.start());
    visits_.set(source, {now, Cost{}, no_id<VertexId>, no_id<ArcId>, true});
    queue_.push({Instant::always().value, 0, source});
  }

  // Settles `target`, if it can be reached. False if the allowance ran out first.
  template <class Potential = NoPotential>
  [[nodiscard]] [[gnu::flatten]] bool reach(VertexId target, Allowance& allowance,
                                            const Potential& potential = {}) {
    while (!queue_.empty() && queue_.top().key() <= arrival(target).value) {
      if (!allowance.spend()) return false;
      scan(queue_.pop().id(), potential);
    }
    return true;
  }

  // Settles the vertices that are reached by `limit`, and appends them in that order. False as for reach().
  [[nodiscard]] bool reach_until(Instant limit, Allowance& allowance, std::vector<VertexId>& settled) {
    while (!queue_.empty() && queue_.top().key() <= limit.value) {
      if (!allowance.spend()) return false;
      if (const VertexId vertex = queue_.pop().id(); scan(vertex, NoPotential{})) settled.push_back(vertex);
    }
    return true;
  }
  bool is_exhausted() const { return queue_.empty(); }

  // The graph's arcs between the root and a vertex, in the order in which they are driven.
  void route_to(VertexId vertex, std::vector<ArcId>& route) const {
    route.clear();
    for (; arc_into(vertex) != no_id<ArcId>; vertex = parent(vertex))
      route.push_back(Direction::is_backward ? graph_.arc_behind(vertex, arc_into(vertex))
                                             : arc_into(vertex));
    if (!Direction::is_backward) std::reverse(route.begin(), route.end());
  }

  Instant arrival(VertexId vertex) const { return visits_[vertex].arrive; }
  Cost cost(VertexId vertex) const { return visits_[vertex].cost; }
  VertexId parent(VertexId vertex) const { return visits_[vertex].parent; }
  ArcId arc_into(VertexId vertex) const { return visits_[vertex].arc; }
  std::size_t reached_count() const { return visits_.touched().size(); }

 private:
  struct Visit {
    Instant arrive;
    Cost cost;  // breaks ties
    VertexId parent;
    ArcId arc;
    bool is_open;
    bool operator==(const Visit& other) const { return arrive == other.arrive; }
  };

  // False if the vertex has been scanned since it last improved.
  template <class Potential>
  bool scan(VertexId vertex, const Potential& potential) {
    Visit here = visits_[vertex];
    if (!std::exchange(here.is_open, false)) return false;
    visits_.set(vertex, here);
    for (const ArcId arc : Direction::arcs(graph_, vertex)) relax(vertex, here, arc, potential);
    return true;
  }

  template <class Potential>
  void relax(VertexId tail, const Visit& here, ArcId id, const Potential& potential) {
    const TimedArc& arc = Direction::arc(graph_, id);
    const Visit& there = visits_[arc.head];
    if (there.arrive < here.arrive) return;
    const Crossing crossing = Direction::cross(*traffic_, arc, here.arrive);
    const Cost cost = here.cost + crossing.cost;
    if (crossing.arrive > there.arrive || (crossing.arrive == there.arrive && !(cost < there.cost))) return;
    if (crossing.arrive == Instant::never()) return;
    Direction::prefetch_arcs(graph_, arc.head);
    visits_.set(arc.head, {crossing.arrive, cost, tail, id, true});
    queue_.push({(crossing.arrive + potential(arc.head)).value, cost.value, arc.head});
  }

  const TimedGraph& graph_;
  const Traffic* traffic_ = nullptr;
  ScratchMap<VertexId, Visit> visits_;
  Heap<Queued<VertexId>> queue_;
};

using EarliestArrivals = TimedDijkstra<Forward>;
using LatestDepartures = TimedDijkstra<Backward>;

}  // namespace pathmill::timed
