// What a trip must keep to beyond its deadline. Times are on the clock of its Traffic.
#pragma once

#include <span>
#include <vector>

#include "kernels/roads/timed/model/loose_u_turns.hpp"
#include "kernels/roads/timed/model/trip.hpp"

namespace pathmill::timed {

// The most that the route's total of an edge column may be.
struct ColumnLimit {
  std::span<const double> values;  // by row, at least 0 on the open ones
  double most;                     // with its tolerance
  // For a limit on the cost: the network whose tolls count too. The graph's own may be weighted.
  const Network* tolled = nullptr;

  double use(const TimedGraph& graph, ArcId arc, const Traffic& traffic, Instant leave) const {
    return least_use(graph.row_of(arc), graph.arc(arc), traffic, leave, leave);
  }
  double least_use(RowId row, const TimedArc& arc, const Traffic& traffic, Instant from, Instant to) const {
    const double value = values[index_of(row)];
    if (tolled == nullptr || arc.tolls == no_id<ProfileId>) return value;
    return value + least_step(traffic.cursor_at(tolled->cost_profiles[arc.tolls], from), to);
  }
};

struct Rules {
  Instant start_by;                // time is paid from the first step, or from this if it is earlier
  Instant due = Instant::never();  // the deadline on paper
  bool waits_anywhere = true;
  std::span<const double>
      stops{};  // else it waits at the source, and at the network's vertices marked 1 here
  std::vector<ColumnLimit> limits{};
  Duration most_time = Duration::infinite();  // from the first step to the arrival
  const LooseUTurns* u_turns = nullptr;       // null if the graph prices them all

  bool has_limits() const { return !limits.empty() || most_time.is_finite(); }
  bool may_wait(const TimedGraph& graph, VertexId vertex) const {
    return waits_anywhere || (!stops.empty() && stops[index_of(graph.topology().original(vertex))] == 1);
  }

  VertexId behind(const TimedGraph& graph, ArcId arc) const {
    return u_turns != nullptr ? u_turns->behind(graph, arc) : no_id<VertexId>;
  }
  Duration turn_time(const TimedGraph& graph, VertexId behind, VertexId tail, ArcId arc) const {
    return u_turns != nullptr ? u_turns->time_before(graph, behind, tail, arc) : Duration{};
  }

  // Whether a schedule waits only where it may, takes the time for its U-turns, and keeps the limits.
  bool are_kept_by(const Schedule& schedule, const TimedGraph& graph, const Traffic& traffic) const;
};

inline bool has_free_start(const Traffic& traffic, const Trip& trip) {
  return trip.rules != nullptr && trip.value_of_time.value > 0 && trip.rules->start_by > traffic.start();
}

}  // namespace pathmill::timed
