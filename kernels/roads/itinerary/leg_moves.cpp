// The moves of the search in leg_search.hpp: arriving, standing and driving.
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "kernels/roads/itinerary/leg_search.hpp"

namespace pathmill::itinerary {
namespace {

double latest_of(const Corners& corners) {
  return (*std::max_element(corners.begin(), corners.end()))[clock];
}

// The next moment after `from` at which the arc's toll or the slope of its travel time changes.
double next_change(const timed::Traffic& traffic, const timed::TimedArc& arc, Instant from) {
  const auto end_of = [&](timed::ProfileCursor cursor) {
    while (cursor.end() <= from) cursor.step_on();
    return cursor.end().value;
  };
  return std::min(arc.tolls == no_id<ProfileId> ? HUGE_VAL : end_of(traffic.tolls_at(arc, from)),
                  arc.factors == no_id<ProfileId> ? HUGE_VAL : end_of(traffic.factors_at(arc, from)));
}

}  // namespace

void LegSearch::expand(LabelId id, std::uint32_t place) {
  const Label label = (*labels_)[id];
  const Terrain& terrain = journey_->terrain;
  if (label.move == Move::arrive) return offer_stands(id, Move::serve);
  const bool may_pause =
      label.goal == any_charger ||
      (label.goal != no_more_charging && terrain.chargers()[label.goal] == terrain.junction_of(label.vertex));
  if (label.move == Move::drive && may_pause && journey_->vehicle.has_resources() &&
      !terrain.graph().network().is_turn(terrain.graph().row_of(label.way.arc)))
    offer_stands(id, Move::pause);
  pass_->chooses_chargers&& label.goal == any_charger ? choose_goals(id, place) : set_off(id, place);
}

void LegSearch::choose_goals(LabelId id, std::uint32_t place) {
  const Label& label = (*labels_)[id];
  const std::span<const State> corners = labels_->corners_of(id);
  const State least = lower_corner(corners);
  const double spare = roundings_allowed * journey_->rounding_near(0)[drained] - least[drained] -
                       journey_->vehicle.battery.reserve;
  const auto offer_goal = [&](ChargerId goal, const Remainder& way) {
    const double end = charger_bounds_.earliest_end(goal, way, corners);
    if (std::isfinite(end)) enqueue({0, 0, 0, id, place, none, goal}, label, end, least);
    ++work_;
  };
  if (places_[place].left.energy <= spare) offer_goal(no_more_charging, places_[place].left);
  for (const Hop& hop : charger_bounds_.hops_from(label.vertex)) {
    if (hop.way.energy > spare) break;
    offer_goal(hop.charger, hop.way);
  }
}

void LegSearch::set_off(LabelId id, std::uint32_t place) {
  const Label label = (*labels_)[id];
  const timed::TimedGraph& graph = journey_->terrain.graph();
  for (const ArcId arc : graph.arcs_from(label.vertex)) {
    const Duration turn = journey_->terrain.turn_time(label.behind, label.vertex, arc);
    if (turn.is_finite()) drive(id, place, {arc, {}, turn});
  }
  // A loop only lets time pass, for one who may not wait.
  if (!journey_->waits_anywhere) {
    for (const ArcId arc : graph.loops_at(label.vertex)) drive(id, place, {arc});
  }
  if (label.move != Move::serve) return;

  const Stop& here = *journey_->stops[label.stop];
  const Stop& next = *journey_->stops[label.stop + 1];
  const Stance& stance = here.stances[label.stance];
  for (const WayOut& way : stance.ways_out) drive(id, place, way);
  for (std::uint32_t same = 0; here.place == next.place && same < next.stances.size(); ++same) {
    if (next.stances[same].vertex == stance.vertex && next.stances[same].heading == stance.heading)
      arrive(id, same);
  }
}

void LegSearch::arrive(LabelId parent, std::uint32_t stance) {
  const Label& before = (*labels_)[parent];
  const Label label{.move = Move::arrive,
                    .parent = parent,
                    .vertex = before.vertex,
                    .stop = before.stop + 1,
                    .stance = stance,
                    .behind = before.behind,
                    .cost = before.cost};
  const std::span<const State> states = labels_->corners_of(parent);
  Corners corners(states.begin(), states.end());
  const std::uint32_t place = place_of_stance(label.stop, stance);
  if (label.stop == pass_->last_stop) return offer(label, place, {}, corners);
  // It is queued under the bound of the leg that it has finished, since it may yet rest or charge here.
  const State least = lower_corner(corners);
  enqueue({0, 0, 0, labels_->add(label, corners), place}, label, least[clock], least);
}

void LegSearch::offer_stands(LabelId parent, Move move) {
  const Vehicle& vehicle = journey_->vehicle;
  const VertexId vertex = (*labels_)[parent].vertex;
  const bool can_charge = vehicle.has_battery() && journey_->terrain.charger_at(vertex) > 0;
  if (move == Move::serve) stand(parent, move, false, false);
  if (can_charge) stand(parent, move, false, true);
  if (!vehicle.needs_breaks()) return;
  if (move == Move::serve || journey_->terrain.is_rest_stop(vertex)) stand(parent, move, true, false);
  if (can_charge) stand(parent, move, true, true);
}

void LegSearch::stand(LabelId parent, Move move, bool is_break, bool charges) {
  const Vehicle& vehicle = journey_->vehicle;
  const Label& before = (*labels_)[parent];
  const Label label{.move = move,
                    .parent = parent,
                    .vertex = before.vertex,
                    .stop = before.stop,
                    .stance = before.stance,
                    .behind = before.behind,
                    .is_break = is_break,
                    .charges = charges,
                    .cost = before.cost};
  const std::span<const State> states = labels_->corners_of(parent);
  if (is_break &&
      std::none_of(states.begin(), states.end(), [](const State& state) { return state[driven] > 0; }))
    return;
  const Stop& stop = *journey_->stops[label.stop];
  const double plug_time = vehicle.battery.plug_time.value;
  const double shortest = std::max({move == Move::serve ? stop.service.value : 0,
                                    is_break ? vehicle.breaks.length.value : 0, charges ? plug_time : 0});
  const double not_before = move == Move::serve ? (stop.opens + stop.service).value : -HUGE_VAL;
  const double rate = charges ? journey_->terrain.charger_at(label.vertex) : 0;
  corners_.clear();
  const auto add_standing_for = [&](double length) {
    for (State state : states) {
      state[begun] = state[clock];
      state[clock] += length;
      if (is_break) state[driven] = 0;
      if (charges) state[drained] -= rate * (length - plug_time);
      corners_.push_back(state);
    }
  };
  add_standing_for(shortest);
  if (charges) {
    double until_full = shortest;
    for (const State& state : states)
      until_full = std::max(until_full, plug_time + (vehicle.battery.capacity + state[drained]) / rate);
    add_standing_for(until_full);
    raise_to(corners_, drained, -vehicle.battery.capacity);
    drop_needless(corners_, true, journey_->rounding_near(corners_.front()[clock]));
  }
  raise_to(corners_, clock, not_before);
  const std::uint32_t place = place_of(label.stop, any_charger, label.vertex);
  offer(label, place, move == Move::serve ? outlook_.whole_leg(label.stop) : places_[place].left, corners_);
}

// Leaves in `corners_` the parent's states after the turn, less the arc's energy. False if none is left.
bool LegSearch::prepare_to_drive(LabelId parent, const WayOut& way) {
  const Vehicle& vehicle = journey_->vehicle;
  const std::span<const State> states = labels_->corners_of(parent);
  corners_.assign(states.begin(), states.end());
  const double energy = vehicle.has_battery() ? journey_->terrain.energy_of(way.arc) : 0;
  for (State& state : corners_) {
    state[clock] += way.turn_time.value;
    if (vehicle.needs_breaks()) state[driven] += way.turn_time.value;
    state[drained] += energy;
  }
  if (energy < 0) raise_to(corners_, drained, -vehicle.battery.capacity);
  if (energy > 0)
    keep_up_to(corners_, drained, -vehicle.battery.reserve,
               roundings_allowed * journey_->rounding_near(0)[drained]);
  return !corners_.empty();
}

void LegSearch::drive(LabelId parent, std::uint32_t place, const WayOut& way) {
  const timed::TimedGraph& graph = journey_->terrain.graph();
  const timed::TimedArc& arc = graph.arc(way.arc);
  const Vehicle& vehicle = journey_->vehicle;
  ++work_;
  if (!arc.time.is_finite() || (vehicle.avoids && vehicle.avoids(graph.row_of(way.arc))) ||
      !prepare_to_drive(parent, way))
    return;
  if (!journey_->terrain.follows_clock() ||
      (arc.tolls == no_id<ProfileId> && arc.factors == no_id<ProfileId>)) {
    for (State& state : corners_) {
      state[begun] = state[clock];
      state[clock] += arc.time.value;
    }
    return finish_drive(parent, way, (*labels_)[parent].can_wait);
  }
  // Only the time counts, so the first crossing is the best.
  if (journey_->waits_anywhere && corners_.size() == 1 && (!vehicle.needs_breaks() || pass_->is_rough)) {
    const timed::Crossing crossing = journey_->traffic.first_crossing(arc, Instant{corners_[0][clock]});
    may_absorb_delays_ |= crossing.leave.value > corners_[0][clock] || !graph.is_strictly_fifo(arc);
    corners_[0][begun] = crossing.leave.value;
    corners_[0][clock] = crossing.arrive.value;
    if (crossing.arrive != Instant::never()) finish_drive(parent, way, true);
    return;
  }
  drive_piece(parent, place, way, lower_corner(corners_)[clock]);
}

// Enters the arc between `from` and the next change of its profiles.
void LegSearch::drive_piece(LabelId parent, std::uint32_t place, const WayOut& way, double from) {
  const timed::Traffic& traffic = journey_->traffic;
  const timed::TimedGraph& graph = journey_->terrain.graph();
  const timed::TimedArc& arc = graph.arc(way.arc);
  const Label label = (*labels_)[parent];
  const double latest = latest_of(corners_);
  const double change = next_change(traffic, arc, Instant{from});
  std::optional<double> last;  // nothing if the piece is closed
  traffic.for_each_open_piece(arc, Instant{from},
                              Instant{std::isfinite(change) ? change : std::max(from, latest)},
                              [&](Instant first, Instant end, Cost /*cost*/) {
                                if (first.value == from && !last) last = end.value;
                              });
  const bool can_wait = journey_->can_wait_at(arc.head) || (label.can_wait && !std::isfinite(change));
  const bool can_save = !arc.is_fifo || (journey_->vehicle.needs_breaks() && !pass_->is_rough &&
                                         arc.factors != no_id<ProfileId>);

  // One who may wait anywhere has seen all there is to see after a whole period.
  const std::optional<Duration>& period = graph.network().period;
  const bool has_more =
      std::isfinite(change) && !(journey_->waits_anywhere && period && change > latest + period->value);
  const bool reaches_further = latest >= change - journey_->rounding_near(change)[clock];
  const bool gains_by_waiting = label.can_wait && (!last || latest > *last || can_save || !can_wait);
  if (has_more && (reaches_further || gains_by_waiting)) {
    State least = labels_->lower_corner_of(parent);
    least[clock] = change - way.turn_time.value;
    const Remainder& left = label.move == Move::serve ? outlook_.whole_leg(label.stop) : places_[place].left;
    const double end = label.goal != any_charger
                           ? charger_bounds_.earliest_end(label.goal, left, {&least, 1})
                           : outlook_.earliest_end(label.stop, left, {&least, 1}, least);
    if (std::isfinite(end) && end <= pass_->due + roundings_allowed * journey_->rounding_near(end)[clock]) {
      pieces_.push_back({way, change});
      enqueue({0, 0, 0, parent, place, static_cast<std::uint32_t>(pieces_.size() - 1), goal_}, label, end,
              least);
    }
  }
  if (!last) return;

  const double rounding = journey_->rounding_near(*last)[clock];
  if (!label.can_wait) keep_from(corners_, clock, from, rounding);
  raise_to(corners_, clock, from);
  keep_up_to(corners_, clock, *last, rounding);
  const auto time_at = [&](double leave) { return traffic.arrival(arc, Instant{leave}).value - leave; };
  if (label.can_wait && (!can_wait || (can_save && time_at(*last) < time_at(from) - rounding))) {
    for (std::size_t corner = corners_.size(); corner-- > 0;) {
      State waited = corners_[corner];
      waited[clock] = *last;
      corners_.push_back(waited);
    }
  }
  for (State& state : corners_) {
    state[begun] = state[clock];
    state[clock] = traffic.arrival(arc, Instant{state[begun]}).value;
  }
  finish_drive(parent, way, can_wait);
}

// `corners_` has the times at which the arc is entered and left.
void LegSearch::finish_drive(LabelId parent, const WayOut& way, bool can_wait) {
  if (corners_.empty()) return;
  const timed::TimedGraph& graph = journey_->terrain.graph();
  const timed::TimedArc& arc = graph.arc(way.arc);
  const BreakRule& breaks = journey_->vehicle.breaks;
  if (journey_->vehicle.needs_breaks()) {
    for (State& state : corners_) state[driven] += state[clock] - state[begun];
    keep_up_to(corners_, driven, breaks.max_driving.value,
               roundings_allowed * journey_->rounding_near(corners_.front()[clock])[driven]);
    if (corners_.empty()) return;
  }
  const Label& before = (*labels_)[parent];
  const Label label{.move = Move::drive,
                    .parent = parent,
                    .vertex = arc.head,
                    .stop = before.stop,
                    .way = way,
                    .goal = goal_,
                    .behind = journey_->terrain.behind(way.arc),
                    .can_wait = can_wait || journey_->can_wait_at(arc.head),
                    .cost = before.cost + way.turn_cost + arc.cost};
  const std::uint32_t place = place_of(label.stop, goal_, arc.head);
  if (places_[place].is_at_next_stop) {
    // The arrival counts even if another label is better at this vertex, since that may have come another
    // way.
    const std::vector<Stance>& stances = journey_->stops[label.stop + 1]->stances;
    for (std::uint32_t stance = 0; stance < stances.size(); ++stance) {
      const std::vector<WayIn>& ways = stances[stance].ways_in;
      if (std::any_of(ways.begin(), ways.end(), [&](const WayIn& in) { return in.arc == way.arc; }))
        arrive(labels_->add(label, corners_), stance);
    }
  }
  offer(label, place, places_[place].left, corners_);
}

}  // namespace pathmill::itinerary
