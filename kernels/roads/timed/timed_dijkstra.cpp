#include "kernels/roads/timed/timed_dijkstra.hpp"

#include <algorithm>

namespace pathmill::timed {

Schedule schedule_to(VertexId target, const EarliestArrivals& search, const TimedGraph& graph,
                     const Traffic& traffic) {
  Schedule schedule{{}, Cost{}, traffic.start()};
  for (VertexId vertex = target; search.arc_into(vertex) != no_id<ArcId>; vertex = search.parent(vertex))
    schedule.legs.push_back({search.arc_into(vertex), {}});
  std::reverse(schedule.legs.begin(), schedule.legs.end());
  for (Leg& leg : schedule.legs) {
    const Crossing crossing = traffic.first_crossing(graph.arc(leg.arc), schedule.arrive);
    leg.leave = crossing.leave;
    schedule.cost += crossing.cost;
    schedule.arrive = crossing.arrive;
  }
  return schedule;
}

Schedule schedule_from(VertexId source, const LatestDepartures& search, const TimedGraph& graph,
                       const Traffic& traffic) {
  const Topology& topology = graph.topology();
  const auto latest_at = [&](VertexId vertex) { return Backward::on_clock(search.arrival(vertex)); };
  Schedule schedule{{}, Cost{}, latest_at(source)};
  for (VertexId tail = source; search.arc_into(tail) != no_id<ArcId>; tail = search.parent(tail)) {
    ArcId id = topology.out.first[tail];
    while (topology.out.row[id] != topology.in.row[search.arc_into(tail)]) id = next_id(id);
    const TimedArc& arc = graph.arc(id);
    Crossing crossing = traffic.first_crossing(arc, std::min(schedule.arrive, latest_at(tail)));
    if (tail == source || crossing.leave > latest_at(tail) ||
        (!arc.is_fifo && crossing.arrive > latest_at(arc.head))) {
      const Instant leave = latest_at(tail);
      crossing = {leave, traffic.arrival(arc, leave), traffic.least_cost(arc, leave, leave)};
    }
    schedule.legs.push_back({id, crossing.leave});
    schedule.cost += crossing.cost;
    // An arrival that meets the next latest departure on paper must not drift away from it.
    const Duration early = latest_at(arc.head) - crossing.arrive;
    schedule.arrive = early <= std::min(Duration{1e-9}, traffic.rounding_near(crossing.arrive))
                          ? latest_at(arc.head)
                          : crossing.arrive;
  }
  return schedule;
}

}  // namespace pathmill::timed
