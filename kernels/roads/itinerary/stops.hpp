// The ways in which a vehicle can stand at a stop of its tour, and leave it again.
//
// A vehicle keeps its heading through a stop. Mostly it just stays at the vertex of the split network that
// knows how it came. Some places let no route pass, and a route may end in an access-only road that it cannot
// leave. There the next leg starts afresh, and its first turn is priced here.
#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "kernels/model/turn_rules.hpp"
#include "kernels/roads/itinerary/itinerary.hpp"
#include "kernels/roads/itinerary/terrain.hpp"

namespace pathmill::itinerary {

struct WayIn {
  VertexId tail;
  ArcId arc;
};

struct WayOut {
  ArcId arc;
  Cost turn_cost = {};
  Duration turn_time = {};
};

// One way to stand at a stop. Arrivals that leave the vehicle the same choices share one.
struct Stance {
  VertexId vertex;                   // of the topology; the vehicle may leave by any of its arcs
  Heading heading = no_id<Heading>;  // by which it came, where that matters
  std::vector<WayIn> ways_in = {};
  std::vector<WayOut> ways_out = {};        // besides the arcs of `vertex`
  Duration turning = Duration::infinite();  // after so long it has all the ways out of the other stances
};

// Times are on the clock of the search's Traffic.
struct Stop {
  VertexId place;  // as queries name it
  std::vector<Stance> stances;
  Duration service = {};
  Instant opens = Instant::always();  // the service starts no earlier

  // An arrival in another stance after this time is no better than one in `stance` at `arrival`.
  double turned_by(std::size_t stance, double arrival) const {
    return std::max(arrival, opens.value) + stances[stance].turning.value;
  }
};

// Where a trip starts, and so has no heading.
inline Stop first_stop(VertexId place) { return {place, {{place}}}; }

// What turning from one heading to another at a stop costs and takes, which may be a ban. `exits` are those
// of the user's network, and are needed only if that has turn rules.
Turn turn_at_stop(const Network& plain, const Exits* exits, Heading from, Heading to, bool is_along_an_edge);

class StopFinder {
 public:
  // Borrows all four. The points are those that the graph's network has as vertices.
  StopFinder(const Terrain& terrain, std::span<const EdgePoint> points, const Exits* exits,
             const Vehicle& vehicle)
      : terrain_(terrain), graph_(terrain.graph()), points_(points), exits_(exits), vehicle_(vehicle) {}

  // `suits` tells by which headings the vehicle may arrive; if none does, any may be used. With
  // `keeps_heading`, the stances tell headings apart even on a network without turn rules.
  Stop stop_at(VertexId place, const std::function<bool(Heading)>& suits, bool keeps_heading) const;

 private:
  Heading heading_of(VertexId tail, ArcId arc) const;
  std::vector<WayIn> ways_into(VertexId place) const;
  std::vector<WayOut> fresh_ways_out(VertexId place, const Stance& stance) const;

  const Terrain& terrain_;
  const timed::TimedGraph& graph_;
  std::span<const EdgePoint> points_;
  const Exits* exits_;
  const Vehicle& vehicle_;
};

}  // namespace pathmill::itinerary
