#include "kernels/timed/earliest_arrivals.hpp"

#include <algorithm>

namespace pathmill::timed {

EarliestArrivals::EarliestArrivals(const TimedGraph& graph)
    : graph_(graph),
      visits_(graph.vertex_count(),
              {Instant::never(), Cost::infinite(), no_id<VertexId>, no_id<ArcId>, false}) {}

void EarliestArrivals::start(const Traffic& traffic, VertexId source) {
  traffic_ = &traffic;
  visits_.clear();
  queue_.clear();
  visits_.set(source, {traffic.start(), Cost{}, no_id<VertexId>, no_id<ArcId>, true});
  queue_.push({traffic.start().value, 0, source});
}

Schedule EarliestArrivals::schedule_to(VertexId target) const {
  Schedule schedule{{}, Cost{}, traffic_->start()};
  for (VertexId vertex = target; visits_[vertex].arc != no_id<ArcId>; vertex = visits_[vertex].parent)
    schedule.legs.push_back({visits_[vertex].arc, {}});
  std::reverse(schedule.legs.begin(), schedule.legs.end());
  for (Leg& leg : schedule.legs) {
    const Crossing crossing = traffic_->first_crossing(graph_.arc(leg.arc), schedule.arrive);
    leg.leave = crossing.leave;
    schedule.cost += crossing.cost;
    schedule.arrive = crossing.arrive;
  }
  return schedule;
}

}  // namespace pathmill::timed
