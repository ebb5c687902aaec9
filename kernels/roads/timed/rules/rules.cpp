#include "kernels/roads/timed/rules/rules.hpp"

namespace pathmill::timed {

bool Rules::are_kept_by(const Schedule& schedule, const TimedGraph& graph, const Traffic& traffic) const {
  const std::vector<Leg>& legs = schedule.legs;
  if (legs.empty()) return true;
  if (schedule.arrive - legs.front().leave > most_time) return false;
  for (std::size_t next = 1; next < legs.size() && (!waits_anywhere || u_turns != nullptr); ++next) {
    const Leg& last = legs[next - 1];
    const TimedArc& arc = graph.arc(last.arc);
    const Duration turn = turn_time(graph, behind(graph, last.arc), arc.head, legs[next].arc);
    if (waits_anywhere && turn == Duration{}) continue;
    const Duration gap = legs[next].leave - traffic.arrival(arc, last.leave);
    const Duration rounding = traffic.rounding_near(legs[next].leave);
    if (turn > Duration{} && gap + rounding < turn) return false;
    if (gap - turn > rounding && !may_wait(graph, arc.head)) return false;
  }
  return std::all_of(limits.begin(), limits.end(), [&](const ColumnLimit& limit) {
    double used = 0;
    for (const Leg& leg : legs) used += limit.use(graph, leg.arc, traffic, leg.leave);
    return used <= limit.most;
  });
}

}  // namespace pathmill::timed
