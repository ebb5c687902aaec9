// The kernel `two-step`. Returns the cheapest schedule within a window.
//
// Every vertex has a step function: the least cost of being there by each time. The first step of the method
// takes the vertex whose unprocessed part of that function has the least value, and carries that value over
// its arcs for the departures that no cheaper value has served. The target's first value is thus the least
// cost. The second step reads off the route and the waits, here through parent pointers, since the paper's
// search for predecessors can circle on edges that cost and take nothing. A function ends at the last moment
// from which the target can still be reached in time.
//
// Source: Yang, Gao, Yu and Li, "Finding the Cost-Optimal Path with Time Constraint over Time-Dependent
// Graphs", sections 3.2 to 3.5.
#pragma once

#include "kernels/base/heap.hpp"
#include "kernels/model/allowance.hpp"
#include "kernels/roads/timed/labels.hpp"
#include "kernels/roads/timed/slices/trip_windows.hpp"

namespace pathmill::timed {

class TwoStep {
 public:
  explicit TwoStep(const TimedGraph& graph);

  Outcome solve(const Traffic& traffic, const Trip& trip, Allowance& allowance);

 private:
  struct Entry {
    Cost cost;
    Instant arrive;
    VertexId vertex;
    bool operator<(const Entry& other) const {
      return cost < other.cost || (cost == other.cost && arrive < other.arrive);
    }
  };

  const Labels::FrontEntry* next_entry(VertexId vertex) const;
  void enqueue(VertexId vertex);
  void carry_over_arcs(const Traffic& traffic, const Trip& trip, LabelId id, Instant served_from);

  const TimedGraph& graph_;
  TripWindows windows_;
  Labels labels_;
  ScratchMap<VertexId, std::uint32_t> processed_;  // how many of a vertex's labels, from the cheapest
  Heap<Entry> queue_;
};

}  // namespace pathmill::timed
