// The queue and the dominance of the search. Its moves are in leg_moves.cpp.
#include "kernels/roads/itinerary/leg_search.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <unordered_set>
#include <utility>

namespace pathmill::itinerary {
namespace {

// A rough pass takes states for equal if they differ by this share of a resource.
constexpr double rough_share = 0.03;
// Changing between goals is dear, so keys within this share of the trip's time are taken goal by goal.
constexpr double band_share = 2e-3;
constexpr std::size_t pops_between_memory_checks = 1024;
// A stance that takes this long may have no way to it.
constexpr std::size_t pops_before_doubting = 512;
constexpr std::size_t arcs_behind_a_dead_end = 128;

// The arrivals in one stance all have the same ways out.
VertexId behind_of(const Label& label) { return label.move == Move::arrive ? no_id<VertexId> : label.behind; }

}  // namespace

Arrivals LegSearch::run(const Journey& journey, const Pass& pass, Labels& labels, Allowance& allowance) {
  journey_ = &journey;
  pass_ = &pass;
  labels_ = &labels;
  const std::size_t labels_before = labels.size();
  Arrivals found{.furthest_stop = labels[pass.starts.front()].stop};
  start();
  for (std::size_t pops = 0; !queue_.empty(); ++pops) {
    if (pops >= pops_before_doubting && std::has_single_bit(pops) && !journey.vehicle.has_resources())
      await_only_open_stances(pops / 8, found);
    const Entry entry = queue_.pop();
    if (entry.key > last_key_) break;
    found.earliest_end = std::max(found.earliest_end, entry.key);
    if (labels.size() - labels_before > pass.most_labels || !allowance.spend(1 + std::exchange(work_, 0)))
      return found;
    if (pops % pops_between_memory_checks == 0) {
      const std::size_t bytes = labels.bytes() + places_.size() * sizeof(Place) +
                                settled_.size() * sizeof(Settled) + pieces_.size() * sizeof(Piece) +
                                queue_.size() * sizeof(Entry);
      if (!allowance.may_hold(2 * bytes)) return found;  // arrays double as they grow
    }
    goal_ = entry.goal;
    if (entry.piece != none) {
      const Piece piece = pieces_[entry.piece];
      const Label& label = labels[entry.label];
      const Remainder& left =
          label.move == Move::serve ? outlook_.whole_leg(label.stop) : places_[entry.place].left;
      if (!is_overtaken(entry.label, left, piece.from - piece.way.turn_time.value) &&
          prepare_to_drive(entry.label, piece.way))
        drive_piece(entry.label, entry.place, piece.way, piece.from);
      continue;
    }
    if (entry.goal != labels[entry.label].goal) {
      set_off(entry.label, entry.place);
      continue;
    }
    if (!settle(entry)) continue;
    const std::size_t stop = labels[entry.label].stop;
    found.furthest_stop = std::max(found.furthest_stop, stop);
    if (stop < pass.last_stop) {
      expand(entry.label, entry.place);
    } else if (accept_arrival(entry.label, found)) {
      break;
    }
  }
  found.is_complete = true;
  found.may_absorb_delays = may_absorb_delays_;
  return found;
}

void LegSearch::start() {
  const std::size_t first_stop = (*labels_)[pass_->starts.front()].stop;
  outlook_.aim(*journey_, first_stop, pass_->last_stop);
  if (pass_->chooses_chargers) charger_bounds_.aim(*journey_, outlook_.gauge_for(first_stop));
  band_ = pass_->chooses_chargers ? band_share * outlook_.whole_leg(first_stop).time : 0;
  first_place_.clear();
  places_.clear();
  settled_.clear();
  pieces_.clear();
  queue_.clear();
  first_stance_.assign(pass_->last_stop + 1, 0);
  for (std::size_t stop = first_stop + 1; stop <= pass_->last_stop; ++stop) {
    first_stance_[stop] = static_cast<std::uint32_t>(places_.size());
    for (const Stance& stance : journey_->stops[stop]->stances)
      places_.push_back({.is_cut_off = journey_->vehicle.has_resources() &&
                                       is_cut_off(stop, stance, arcs_behind_a_dead_end)});
  }
  is_awaited_.assign(journey_->stops[pass_->last_stop]->stances.size(), true);
  last_key_ = least_mark_ = HUGE_VAL;
  for (const LabelId id : pass_->starts)
    least_mark_ = std::min(least_mark_, labels_->lower_corner_of(id)[mark]);
  may_absorb_delays_ = !journey_->waits_anywhere;
  for (const LabelId id : pass_->starts) offer_stands(id, Move::serve);
}

// Whether only a few arcs lead to the stance, and the leg starts at none of them. That is so behind a
// dead end where a vehicle cannot turn. Waiting for such a stance would mean searching the whole network.
bool LegSearch::is_cut_off(std::size_t stop, const Stance& stance, std::size_t most_arcs) const {
  const Terrain& terrain = journey_->terrain;
  const timed::TimedGraph& graph = terrain.graph();
  const VertexId origin = journey_->stops[stop - 1]->place;
  if (origin == journey_->stops[stop]->place) return false;
  const Adjacency& in = graph.topology().in;
  std::vector<WayIn> ways = stance.ways_in;
  std::unordered_set<ArcId> seen;
  for (std::size_t next = 0; next < ways.size(); ++next) {
    const WayIn way = ways[next];
    if (ways.size() > most_arcs || graph.network().junction_of(way.tail) == origin) return false;
    for (const ArcId reversed : in.arcs(way.tail)) {
      const ArcId arc = graph.arc_behind(in.head[reversed], reversed);
      const bool is_avoided = journey_->vehicle.avoids && journey_->vehicle.avoids(in.row[reversed]);
      if (graph.arc(arc).time.is_finite() && !is_avoided &&
          terrain.turn_time(terrain.behind(arc), way.tail, way.arc).is_finite() && seen.insert(arc).second)
        ways.push_back({in.head[reversed], arc});
    }
  }
  return true;
}

void LegSearch::await_only_open_stances(std::size_t most_arcs, const Arrivals& found) {
  const std::vector<Stance>& stances = journey_->stops[pass_->last_stop]->stances;
  for (std::size_t stance = 0; stance < stances.size(); ++stance) {
    if (is_awaited_[stance] && !is_cut_off(pass_->last_stop, stances[stance], most_arcs)) return;
    is_awaited_[stance] = false;
  }
  double last = -HUGE_VAL;
  if (!found.labels.empty())
    last = clearly_after(labels_->lower_corner_of(found.labels.back())[clock], *journey_);
  last_key_ = std::min(last_key_, last);
}

std::uint32_t LegSearch::place_of(std::uint32_t stop, ChargerId goal, VertexId vertex) {
  for (std::uint32_t place = first_place_[vertex]; place != none; place = places_[place].next) {
    if (places_[place].stop == stop && places_[place].goal == goal) return place;
  }
  places_.push_back(
      {goal < no_more_charging ? charger_bounds_.way_to(goal, vertex) : outlook_.rest_of_leg(stop, vertex),
       stop, goal, first_place_[vertex], 0, 0,
       journey_->terrain.junction_of(vertex) == journey_->stops[stop + 1]->place});
  first_place_.set(vertex, static_cast<std::uint32_t>(places_.size() - 1));
  return first_place_[vertex];
}

// The time plus the energy at the fastest charger's price. Unlike either, it is about the same in all states
// of a label that has charged, and so quickly tells that one label is not as good as another.
double LegSearch::least_priced(std::span<const State> corners) const {
  double least = HUGE_VAL;
  for (const State& corner : corners)
    least = std::min(least, corner[clock] + journey_->terrain.prices()[top_price] * corner[drained]);
  return least;
}

// Whether it is so in each of the label's states even after driving on the spot for `lead`.
bool LegSearch::is_as_good(const Settled& other, double lead, const Label& label,
                           std::span<const State> corners, const State& least, const State& tolerance) {
  const auto earlier = [&](State state) {
    state[clock] -= lead;
    if (journey_->vehicle.needs_breaks()) state[driven] -= lead;
    return state;
  };
  const State most = earlier(least);
  for (const Axis axis : {clock, driven, drained}) {
    if (other.least[axis] > most[axis] + tolerance[axis]) return false;
  }
  if (other.least[mark] > most[mark] + tolerance[mark]) {
    return other.is_single && !journey_->vehicle.has_resources() &&
           other.least[clock] < clearly_before(most[clock], *journey_);
  }
  if (other.is_single) return true;
  const bool other_can_wait = (*labels_)[other.label].can_wait;
  if (label.can_wait && !other_can_wait) return false;
  const std::span<const State> others = labels_->corners_of(other.label);
  work_ += corners.size() * others.size() * others.size();
  return std::all_of(corners.begin(), corners.end(), [&](const State& corner) {
    return state_as_good_as(others, earlier(corner), other_can_wait, tolerance).has_value();
  });
}

bool LegSearch::is_needless(std::uint32_t place, const Label& label, std::span<const State> corners,
                            const State& least) {
  const std::span<const Settled> settled = settled_at(place);
  if (settled.empty()) return false;
  const Vehicle& vehicle = journey_->vehicle;
  const Terrain& terrain = journey_->terrain;
  State tolerance = journey_->rounding_near(least[clock]);
  if (pass_->is_rough) {
    if (vehicle.needs_breaks()) tolerance[driven] += rough_share * vehicle.breaks.max_driving.value;
    if (vehicle.has_battery()) tolerance[drained] += rough_share * vehicle.battery.capacity;
  }
  State most = least;
  for (const Axis axis : {clock, driven, drained}) most[axis] += tolerance[axis];
  const double most_priced = least_priced(corners) + least_priced({&tolerance, 1});
  VertexId left_open = no_id<VertexId>;  // a better label has every way on for free but the one to there
  for (std::size_t index = settled.size(); index-- > 0;) {
    const Settled& other = settled[index];
    ++work_;
    if (other.least[clock] > most[clock] || other.least[driven] > most[driven] ||
        other.least[drained] > most[drained] || other.least_priced > most_priced ||
        !is_as_good(other, 0, label, corners, least, tolerance))
      continue;
    if (other.behind == no_id<VertexId> || other.behind == behind_of(label) ||
        (left_open != no_id<VertexId> && left_open != other.behind))
      return true;
    left_open = other.behind;
    // A break here would make up for any lead, and the U-turn would count after it.
    const bool may_rest = vehicle.needs_breaks() &&
                          (terrain.is_rest_stop(label.vertex) || terrain.charger_at(label.vertex) > 0);
    const Duration turn = terrain.u_turn_at(label.vertex);
    if (!may_rest && turn.is_finite() && is_as_good(other, turn.value, label, corners, least, tolerance))
      return true;
  }
  return false;
}

// Whether the next stop has been reached, in every stance, in states that the label cannot better. That keeps
// each leg of a tour to its own corridor, however loose the bound on the later legs. A break on the way gains
// nothing over one at that stop; a charge may.
bool LegSearch::is_overtaken(LabelId id, const Remainder& left, double not_before) {
  const Vehicle& vehicle = journey_->vehicle;
  if (!vehicle.has_resources() || (vehicle.has_battery() && journey_->terrain.has_chargers())) return false;
  const std::uint32_t next = (*labels_)[id].stop + 1;
  const Stop& stop = *journey_->stops[next];
  const std::span<const State> states = labels_->corners_of(id);
  const Label arrived{Move::arrive, id, stop.place, next};
  const double longer_for_a_break = std::max(0.0, (vehicle.breaks.length - stop.service).value);
  for (std::uint32_t stance = 0; stance < stop.stances.size(); ++stance) {
    const std::uint32_t place = place_of_stance(next, stance);
    if (places_[place].is_cut_off) continue;
    if (settled_at(place).empty()) return false;
    at_best_.assign(states.begin(), states.end());
    raise_to(at_best_, clock, not_before);
    for (State& state : at_best_) {
      state[clock] += left.time;
      if (vehicle.needs_breaks()) state[driven] += left.time;
      if (vehicle.has_battery()) state[drained] += left.energy;
    }
    // An arrival that is rested by the time the label has been served beats it, however little that has
    // driven.
    const State least = lower_corner(at_best_);
    double rested_by = HUGE_VAL;
    for (const Settled& arrival : settled_at(place)) {
      for (const State& other : labels_->corners_of(arrival.label)) {
        if (other[drained] <= least[drained] && other[mark] <= least[mark])
          rested_by = std::min(rested_by, other[clock] + longer_for_a_break);
      }
    }
    keep_up_to(at_best_, clock, rested_by, 0);
    if (!at_best_.empty() && !is_needless(place, arrived, at_best_, lower_corner(at_best_))) return false;
  }
  return true;
}

// A label that has just served a stop may have ways out that others at its vertex lack, so it always goes on.
bool LegSearch::settle(const Entry& entry) {
  const Label& label = (*labels_)[entry.label];
  const std::span<const State> corners = labels_->corners_of(entry.label);
  const State least = lower_corner(corners);
  if (label.move != Move::serve && is_needless(entry.place, label, corners, least)) return false;
  if (label.move == Move::drive && is_overtaken(entry.label, places_[entry.place].left, -HUGE_VAL))
    return false;
  Place& place = places_[entry.place];
  if (place.settled_count == 0 || std::has_single_bit(place.settled_count)) {
    const auto first = static_cast<std::uint32_t>(settled_.size());
    settled_.resize(first + std::max(1U, 2 * place.settled_count));
    std::copy_n(settled_.begin() + std::exchange(place.first_settled, first), place.settled_count,
                settled_.begin() + first);
  }
  settled_[place.first_settled + place.settled_count++] = {
      least, least_priced(corners), entry.label, behind_of(label), corners.size() == 1 && label.can_wait};
  return true;
}

// Returns whether the pass has all that it seeks.
bool LegSearch::accept_arrival(LabelId id, Arrivals& found) {
  found.labels.push_back(id);
  if (journey_->vehicle.has_resources()) return pass_->seek != Seek::all;
  const double time = labels_->lower_corner_of(id)[clock];
  if (pass_->seek == Seek::each_stance) {
    const Stop& stop = *journey_->stops[pass_->last_stop];
    const std::uint32_t stance = (*labels_)[id].stance;
    last_key_ = std::min(last_key_, clearly_after(stop.turned_by(stance, time), *journey_));
    is_awaited_[stance] = false;
    if (std::find(is_awaited_.begin(), is_awaited_.end(), true) != is_awaited_.end()) return false;
  }
  last_key_ = std::min(last_key_, clearly_after(time, *journey_));
  return pass_->starts.size() == 1;  // only different starts have ties to break
}

// Where many keys are equal, the label that is nearest to the end goes first.
void LegSearch::enqueue(Entry entry, const Label& label, double end, const State& least) {
  const double floor = label.stop < pass_->last_stop ? outlook_.floor(label.stop) : -HUGE_VAL;
  const bool is_by_end = pass_->seek != Seek::least_mark && end >= floor;
  entry.key = pass_->seek == Seek::least_mark ? least[mark] : std::max(end, floor);
  if (!journey_->vehicle.has_resources())
    entry.key = behind_its_ties(entry.key, least[mark] - least_mark_, *journey_);
  entry.rank = static_cast<std::uint32_t>(pass_->last_stop - label.stop);
  entry.tie_break =
      static_cast<float>(std::min(1e30, !is_by_end                          ? end
                                        : journey_->vehicle.has_resources() ? least[driven] + least[drained]
                                                                            : label.cost.value));
  if (band_ > 0 && label.stop < pass_->last_stop) {
    entry.key = std::floor(end / band_) * band_;
    entry.rank = static_cast<std::uint32_t>(index_of(entry.goal));
    entry.tie_break = static_cast<float>(end - entry.key);
  }
  queue_.push(entry);
}

// One who could drive all the time until the tour is due needs no more rest than that. Such states then
// differ only in their time, and few of them stay.
void LegSearch::forget_needless_rest(const Label& label, Corners& corners) const {
  if (!journey_->vehicle.needs_breaks() || !std::isfinite(pass_->due) || label.stop == pass_->last_stop ||
      pass_->last_stop + 1 < journey_->stops.size())
    return;
  const double due = pass_->due + 2 * roundings_allowed * journey_->rounding_near(pass_->due)[clock];
  const double least = journey_->vehicle.breaks.max_driving.value + outlook_.later_service(label.stop) - due;
  if (std::ranges::none_of(corners, [&](const State& state) { return state[driven] - state[clock] < least; }))
    return;
  for (State& state : corners) state[driven] -= state[clock];
  raise_to(corners, driven, least);
  for (State& state : corners) state[driven] += state[clock];
}

// `left` is what remains of the label's leg.
void LegSearch::offer(const Label& label, std::uint32_t place, const Remainder& left, Corners& corners) {
  if (corners.empty() || !std::isfinite(left.time)) return;
  const State rounding = journey_->rounding_near(corners.front()[clock]);
  const double lateness = roundings_allowed * rounding[clock];
  if (std::isfinite(pass_->due)) keep_up_to(corners, clock, pass_->due - left.time, lateness);
  if (label.goal != any_charger)
    keep_up_to(corners, drained, -journey_->vehicle.battery.reserve - left.energy,
               roundings_allowed * rounding[drained]);
  if (corners.empty()) return;
  forget_needless_rest(label, corners);
  if (corners.size() > 1) {
    work_ += corners.size() * corners.size();
    drop_needless(corners, label.can_wait, rounding);
  }
  const State least = lower_corner(corners);
  const double end = label.stop == pass_->last_stop ? least[clock]
                     : label.goal != any_charger    ? charger_bounds_.earliest_end(label.goal, left, corners)
                                                    : outlook_.earliest_end(label.stop, left, corners, least);
  if (!std::isfinite(end) || end > pass_->due + lateness) return;
  if (label.move != Move::serve && is_needless(place, label, corners, least)) return;
  enqueue({0, 0, 0, labels_->add(label, corners), place, none, label.goal}, label, end, least);
}

}  // namespace pathmill::itinerary
