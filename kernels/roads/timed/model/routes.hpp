// Turns the route that a search has found into a schedule, by driving it arc by arc. So an answer's numbers
// depend on its route alone, and not on how the search grouped its sums.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/roads/timed/model/trip.hpp"

namespace pathmill::timed {

// From the traffic's start, with the earliest arrival at each vertex.
Schedule earliest_schedule(std::span<const ArcId> route, const TimedGraph& graph, const Traffic& traffic);

// With the latest departure that arrives by the traffic's start. Each later step leaves as early as it can.
Schedule latest_schedule(std::span<const ArcId> route, const TimedGraph& graph, const Traffic& traffic);

// Keeps the departures of the legs where waiting can pay, and lets the others leave at once.
Schedule schedule_with_waits(std::vector<Leg> legs, const TimedGraph& graph, const Traffic& traffic,
                             const Trip& trip);

// Two shortcuts may pass the same vertex, if the way round costs or takes nothing.
class LoopCutter {
 public:
  explicit LoopCutter(const TimedGraph& graph) : graph_(graph), last_visit_(graph.vertex_count()) {}

  // The steps are ids of arcs, or legs.
  template <class Step>
  void cut(VertexId source, std::vector<Step>& steps) {
    const auto head_of = [&](std::size_t step) { return graph_.arc(arc_in(steps[step])).head; };
    last_visit_[source] = 0;
    for (std::size_t step = 0; step < steps.size(); ++step)
      last_visit_[head_of(step)] = static_cast<std::uint32_t>(step + 1);
    std::size_t count = 0;
    for (std::size_t step = last_visit_[source]; step < steps.size();) {
      const std::size_t next = last_visit_[head_of(step)];
      steps[count++] = steps[step];
      step = next;
    }
    steps.resize(count);
  }

 private:
  static ArcId arc_in(ArcId arc) { return arc; }
  static ArcId arc_in(const Leg& leg) { return leg.arc; }

  const TimedGraph& graph_;
  IdBuffer<VertexId, std::uint32_t> last_visit_;  // after how many steps; set only along the route
};

}  // namespace pathmill::timed
