#include "kernels/roads/timed/model/routes.hpp"

#include <algorithm>
#include <utility>

namespace pathmill::timed {

[[gnu::flatten]] Schedule earliest_schedule(std::span<const ArcId> route, const TimedGraph& graph,
                                            const Traffic& traffic) {
  Schedule schedule{{}, Cost{}, traffic.start()};
  schedule.legs.reserve(route.size());
  for (const ArcId id : route) {
    const Crossing crossing = traffic.first_crossing(graph.arc(id), schedule.arrive);
    schedule.legs.push_back({id, crossing.leave});
    schedule.cost += crossing.cost;
    schedule.arrive = crossing.arrive;
  }
  return schedule;
}

Schedule latest_schedule(std::span<const ArcId> route, const TimedGraph& graph, const Traffic& traffic) {
  std::vector<Instant> latest(route.size() + 1, traffic.start());  // at each vertex of the route
  for (std::size_t step = route.size(); step-- > 0;)
    latest[step] = traffic.last_crossing(graph.arc(route[step]), latest[step + 1]).leave;
  Schedule schedule{{}, Cost{}, latest[0]};
  for (std::size_t step = 0; step < route.size(); ++step) {
    const TimedArc& arc = graph.arc(route[step]);
    Crossing crossing = traffic.first_crossing(arc, std::min(schedule.arrive, latest[step]));
    if (step == 0 || crossing.leave > latest[step] || (!arc.is_fifo && crossing.arrive > latest[step + 1])) {
      const Instant leave = latest[step];
      crossing = {leave, traffic.arrival(arc, leave), traffic.least_cost(arc, leave, leave)};
    }
    schedule.legs.push_back({route[step], crossing.leave});
    schedule.cost += crossing.cost;
    // An arrival that meets the next latest departure on paper must not drift away from it.
    const Duration early = latest[step + 1] - crossing.arrive;
    schedule.arrive = early <= std::min(Duration{1e-9}, traffic.rounding_near(crossing.arrive))
                          ? latest[step + 1]
                          : crossing.arrive;
  }
  return schedule;
}

[[gnu::flatten]] Schedule schedule_with_waits(std::vector<Leg> legs, const TimedGraph& graph,
                                              const Traffic& traffic, const Trip& trip) {
  Cost cost;
  Instant now = traffic.start();
  for (Leg& leg : legs) {
    const TimedArc& arc = graph.arc(leg.arc);
    const Instant within_piece = leg.leave + traffic.rounding_near(leg.leave) * 0.5;
    cost += traffic.least_cost(arc, within_piece, within_piece);
    leg.leave = arc.tolls != no_id<ProfileId> || !arc.is_fifo ? std::max(now, leg.leave) : now;
    now = traffic.arrival(arc, leg.leave);
  }
  return {std::move(legs), cost + trip.paid_until(traffic, now), now};
}

}  // namespace pathmill::timed
