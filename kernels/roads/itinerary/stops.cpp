#include "kernels/roads/itinerary/stops.hpp"

#include <algorithm>

namespace pathmill::itinerary {

Turn turn_at_stop(const Network& plain, const Exits* exits, Heading from, Heading to, bool is_along_an_edge) {
  Turn turn{from, to, {}, {}};
  if (!plain.turns) return turn;
  const TurnRules& rules = *plain.turns;
  const EdgeTable& edges = plain.edges.value();
  if (const Turn* listed = is_along_an_edge ? nullptr : rules.find(from, to)) return *listed;
  if (tail_of(edges, from) != head_of(edges, to)) return turn;
  const bool has_room =
      !rules.u_turns_need_junction || (!is_along_an_edge && exits->ends_at_turning_place(from));
  turn.time = has_room ? rules.u_turn : Duration::infinite();
  return turn;
}

Heading StopFinder::heading_of(VertexId tail, ArcId arc) const {
  const Network& network = graph_.network();
  const Network& plain = network.plain();
  const VertexId from = network.junction_of(graph_.topology().original(tail));
  VertexId towards = network.junction_of(graph_.topology().original(graph_.arc(arc).head));
  if (const EdgePoint* const end = point_at(towards, plain.vertex_count, points_)) {
    const EdgePoint* const start = point_at(from, plain.vertex_count, points_);
    const bool is_forward =
        start != nullptr ? start->share_from(end->from) < end->position : from == end->from;
    towards = is_forward ? end->to : end->from;
  }
  return heading_to(plain.edges.value(), network.road_of(graph_.row_of(arc)), towards);
}

// The open roads that end at the place. At a split junction they end at the vertices that have a row to it.
std::vector<WayIn> StopFinder::ways_into(VertexId place) const {
  const Topology& topology = graph_.topology();
  const VertexId goal = topology.arrival(place);
  std::vector<WayIn> ways;
  std::vector<VertexId> heads{goal};
  for (std::size_t next = 0; next < heads.size(); ++next) {
    for (const ArcId reversed : topology.in.arcs(heads[next])) {
      const VertexId tail = topology.in.head[reversed];
      const RowId row = topology.in.row[reversed];
      if (graph_.network().is_turn(row)) {
        if (next == 0) heads.push_back(tail);
        continue;
      }
      ArcId arc = topology.out.first[tail];
      while (topology.out.row[arc] != row) arc = next_id(arc);
      if (graph_.arc(arc).time.is_finite() && !(vehicle_.avoids && vehicle_.avoids(row)))
        ways.push_back({tail, arc});
    }
  }
  return ways;
}

std::vector<WayOut> StopFinder::fresh_ways_out(VertexId place, const Stance& stance) const {
  const Network& plain = graph_.network().plain();
  const auto is_access_only = [&](Heading heading) {
    return plain.turns && !plain.turns->is_access_only.empty() &&
           plain.turns->is_access_only[row_of(heading)] != 0;
  };
  const bool is_stuck = stance.vertex != place && stance.vertex == graph_.topology().arrival(place);
  std::vector<WayOut> ways;
  for (const ArcId arc : graph_.arcs_from(place)) {
    const Heading next = heading_of(place, arc);
    if (!is_stuck && !is_access_only(stance.heading) && !is_access_only(next)) continue;
    const Turn turn =
        turn_at_stop(plain, exits_, stance.heading, next, index_of(place) >= plain.vertex_count);
    if (!turn.is_banned()) ways.push_back({arc, turn.cost, turn.time});
  }
  return ways;
}

Stop StopFinder::stop_at(VertexId place, const std::function<bool(Heading)>& suits,
                         bool keeps_heading) const {
  std::vector<WayIn> ways = ways_into(place);
  const auto is_unsuitable = [&](const WayIn& way) { return !suits(heading_of(way.tail, way.arc)); };
  if (!std::all_of(ways.begin(), ways.end(), is_unsuitable)) std::erase_if(ways, is_unsuitable);
  Stop stop{place, {}};
  for (const WayIn& way : ways) {
    const VertexId vertex = graph_.arc(way.arc).head;
    // At a junction that is not split, only a U-turn depends on the heading.
    const bool may_turn_round = terrain_.behind(way.arc) != no_id<VertexId>;
    const bool matters =
        keeps_heading || may_turn_round || (graph_.network().plain().turns && vertex != place);
    const Heading heading = matters ? heading_of(way.tail, way.arc) : no_id<Heading>;
    auto stance = std::find_if(stop.stances.begin(), stop.stances.end(), [&](const Stance& known) {
      return known.vertex == vertex && known.heading == heading;
    });
    if (stance == stop.stances.end()) {
      stance = stop.stances.insert(stance, {vertex, heading});
      if (vertex != place) stance->ways_out = fresh_ways_out(place, *stance);
      if (vertex == place && !keeps_heading)
        stance->turning = may_turn_round ? terrain_.u_turn_at(place) : Duration{};
    }
    stance->ways_in.push_back(way);
  }
  return stop;
}

}  // namespace pathmill::itinerary
