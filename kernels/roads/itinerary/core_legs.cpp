#include "kernels/roads/itinerary/core_legs.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill::itinerary {
namespace {

// A zone goes on for this share of a U-turn's time beyond the first place to turn. Half would do if the way
// back took just as long.
constexpr double rim_share = 0.65;

// Where U-turns are banned or dear, a zone ends after so many forks or vertices.
class ZoneRoom {
 public:
  bool take(std::size_t arc_count) {
    constexpr std::size_t most_forks = 32;
    constexpr std::size_t most_vertices = 512;
    forks_ += arc_count > 2 ? 1 : 0;
    return forks_ <= most_forks && ++vertices_ <= most_vertices;
  }

 private:
  std::size_t forks_ = 0;
  std::size_t vertices_ = 0;
};

double ready_to_leave(const Stop& stop, double arrival) {
  return std::max(arrival + stop.service.value, (stop.opens + stop.service).value);
}

}  // namespace

CoreLegs::CoreLegs(const timed::TimedGraph& graph, const timed::Preprocessing& preprocessing)
    : graph_(graph),
      routes_(graph, preprocessing),
      nearness_(graph.vertex_count(), Nearness::far),
      is_driven_(graph.topology().arc_count(), 0) {
  for (const ArcId arc : IdRange<ArcId>(graph.topology().arc_count()))
    has_flat_arcs_ |= !graph.is_strictly_fifo(graph.arc(arc));
}

std::optional<Arrivals> CoreLegs::run(const Journey& journey, const Pass& pass, Labels& labels,
                                      Allowance& allowance) {
  journey_ = &journey;
  pass_ = &pass;
  labels_ = &labels;
  has_waited_ = false;
  const Stop& stop = *journey.stops[pass.last_stop - 1];
  if (stop.place == journey.stops[pass.last_stop]->place) return std::nullopt;
  double ready = HUGE_VAL;
  for (const LabelId start : pass.starts)
    ready = std::min(ready, ready_to_leave(stop, labels.lower_corner_of(start)[clock]));
  lay_out_next_zone(ready);
  if (!leave_first_zone(pass.starts) || roots_.empty() || goals_.empty()) return std::nullopt;

  // The goals beyond the stop are reached later by about the width of the zone. Others may have no way to
  // them.
  const timed::Traffic traffic = journey.traffic.starting_at(Instant{steps_[root_steps_.front()].time});
  const auto [until, is_settled] =
      routes_.reach_all(traffic, {roots_, goals_, zone_width_ * 2, zone_width_ * 8}, allowance);
  if (!is_settled) return Arrivals{};
  const std::optional<std::vector<StepId>> ends = cross_next_zone(until);
  if (!ends) return std::nullopt;

  Arrivals found{.is_complete = allowance.spend(steps_.size()),
                 .may_absorb_delays = has_flat_arcs_ || has_waited_ || routes_.on_core().has_waited()};
  const std::size_t labels_before = labels.size();
  for (const StepId end : *ends) {
    if (drive_route(end, stance_entered_by(steps_[end].way.arc), found)) continue;
    labels.keep_first(labels_before);
    return std::nullopt;
  }
  return found;
}

// Whether a route can come to the vertex from where `onward` leads, and go back there without paying.
bool CoreLegs::may_turn_back(VertexId vertex, ArcId onward) const {
  const Terrain& terrain = journey_->terrain;
  const Adjacency& in = graph_.topology().in;
  const VertexId ahead = terrain.junction_of(graph_.arc(onward).head);
  for (const ArcId reversed : in.arcs(vertex)) {
    const VertexId tail = in.head[reversed];
    if (terrain.junction_of(tail) == ahead && terrain.behind(graph_.arc_behind(tail, reversed)) == ahead)
      return true;
  }
  return false;
}

// It grows backward from the stop by the arcs' base times. Every route to the stop enters it from a goal.
void CoreLegs::lay_out_next_zone(double ready) {
  const Stop& stop = *journey_->stops[pass_->last_stop];
  const Adjacency& in = graph_.topology().in;
  nearness_.clear();
  goals_.clear();
  steps_.clear();
  zone_width_ = {};
  const auto add = [&](VertexId tail, ArcId arc, double time, double rim) {
    if (!graph_.arc(arc).time.is_finite()) return;
    steps_.push_back(
        {.time = time + graph_.arc(arc).time.value, .cost = {}, .vertex = tail, .way = {arc}, .rim = rim});
    queue_.push({steps_.back().time, 0, id_at<StepId>(steps_.size() - 1)});
  };
  queue_.clear();
  for (const Stance& stance : stop.stances) {
    nearness_.set(stance.vertex, Nearness::at_the_stop);
    // A U-turn elsewhere may fill a wait for the stop to open, which one at the stop cannot.
    const double rim = stop.opens.value <= ready ? rim_share * stance.turning.value : HUGE_VAL;
    for (const WayIn& way : stance.ways_in) add(way.tail, way.arc, 0, rim);
  }
  for (ZoneRoom room; !queue_.empty();) {
    const Step step = steps_[std::get<StepId>(queue_.pop())];
    if (nearness_[step.vertex] == Nearness::within || in.arcs(step.vertex).empty()) continue;
    zone_width_ = {step.time};
    if (step.time > step.rim || !may_turn_back(step.vertex, step.way.arc) ||
        !room.take(in.arcs(step.vertex).size())) {
      goals_.push_back(step.vertex);
      continue;
    }
    nearness_.set(step.vertex, Nearness::within);
    const double rim =
        std::min(step.rim, step.time + rim_share * journey_->terrain.u_turn_at(step.vertex).value);
    for (const ArcId reversed : in.arcs(step.vertex))
      add(in.head[reversed], graph_.arc_behind(in.head[reversed], reversed), step.time, rim);
  }
  std::erase_if(goals_, [&](VertexId goal) { return nearness_[goal] == Nearness::within; });
  std::ranges::sort(goals_);
  goals_.erase(std::unique(goals_.begin(), goals_.end()), goals_.end());
}

void CoreLegs::go_on(StepId before, const WayOut& way) {
  const timed::TimedArc& arc = graph_.arc(way.arc);
  const Vehicle& vehicle = journey_->vehicle;
  if (!arc.time.is_finite() || !way.turn_time.is_finite() || is_driven_[way.arc] != 0 ||
      (vehicle.avoids && vehicle.avoids(graph_.row_of(way.arc))))
    return;
  const Step last = steps_[before];
  const Instant now = Instant{last.time} + way.turn_time;
  const timed::Crossing crossing = journey_->traffic.first_crossing(arc, now);
  if (crossing.arrive == Instant::never()) return;
  has_waited_ |= crossing.leave > now;
  const double turn =
      last.behind != no_id<VertexId> ? journey_->terrain.u_turn_at(last.vertex).value : HUGE_VAL;
  steps_.push_back({crossing.arrive.value, last.cost + way.turn_cost + crossing.cost, arc.head,
                    journey_->terrain.behind(way.arc), way, before,
                    std::min(last.rim, last.time + rim_share * turn)});
  queue_.push({steps_.back().time, steps_.back().cost.value, id_at<StepId>(steps_.size() - 1)});
}

void CoreLegs::go_on_from(StepId before, bool stays_near) {
  const Step last = steps_[before];
  for (const ArcId arc : graph_.arcs_from(last.vertex)) {
    if (!stays_near || nearness_[graph_.arc(arc).head] != Nearness::far)
      go_on(before, {arc, {}, journey_->terrain.turn_time(last.behind, last.vertex, arc)});
  }
}

// The earliest that ends with an arc by which no earlier one did.
std::optional<CoreLegs::StepId> CoreLegs::next_step() {
  while (!queue_.empty()) {
    const StepId id = std::get<StepId>(queue_.pop());
    if (is_driven_[steps_[id].way.arc] != 0) continue;
    is_driven_.set(steps_[id].way.arc, 1);
    return id;
  }
  return std::nullopt;
}

// Finds the roots, by rising time. False if it runs into the next stop's zone.
bool CoreLegs::leave_first_zone(std::span<const LabelId> starts) {
  const Stop& stop = *journey_->stops[pass_->last_stop - 1];
  steps_.clear();
  is_driven_.clear();
  roots_.clear();
  root_steps_.clear();
  double least_mark = HUGE_VAL;
  for (const LabelId start : starts) least_mark = std::min(least_mark, labels_->lower_corner_of(start)[mark]);
  for (const LabelId start : starts) {
    const Label& label = (*labels_)[start];
    const State state = labels_->lower_corner_of(start);
    if (nearness_[label.vertex] != Nearness::far) return false;
    steps_.push_back(
        {behind_its_ties(ready_to_leave(stop, state[clock]), state[mark] - least_mark, *journey_), label.cost,
         label.vertex, label.behind});
  }
  for (const StepId start : IdRange<StepId>(starts.size())) {
    go_on_from(start, false);
    for (const WayOut& way : stop.stances[(*labels_)[starts[index_of(start)]].stance].ways_out)
      go_on(start, way);
  }
  ZoneRoom room;
  while (const std::optional<StepId> id = next_step()) {
    const Step step = steps_[*id];
    if (nearness_[step.vertex] != Nearness::far) return false;
    if (step.behind != no_id<VertexId> && step.time <= step.rim &&
        room.take(graph_.arcs_from(step.vertex).size())) {
      go_on_from(*id, false);
      continue;
    }
    root_steps_.push_back(*id);
    roots_.push_back({step.vertex, Duration{step.time - steps_[root_steps_.front()].time}, step.cost});
  }
  return true;
}

std::uint32_t CoreLegs::stance_entered_by(ArcId arc) const {
  const std::vector<Stance>& stances = journey_->stops[pass_->last_stop]->stances;
  const auto found = std::ranges::find_if(stances, [&](const Stance& stance) {
    return std::ranges::find(stance.ways_in, arc, &WayIn::arc) != stance.ways_in.end();
  });
  return static_cast<std::uint32_t>(found - stances.begin());
}

// The last steps of the routes that the pass seeks. Nothing if one of them might come from a goal that was
// not reached by `known_until`.
auto CoreLegs::cross_next_zone(Instant known_until) -> std::optional<std::vector<StepId>> {
  const Stop& stop = *journey_->stops[pass_->last_stop];
  const timed::CoreArrivals<timed::Forward>& on_core = routes_.on_core();
  is_driven_.clear();
  bool knows_all = true;
  for (const VertexId goal : goals_) {
    const timed::StepId last = on_core.step_to(goal);
    if (last == no_id<timed::StepId> || on_core.steps()[last].arrive > known_until) {
      knows_all = false;
      continue;
    }
    steps_.push_back({on_core.steps()[last].arrive.value, on_core.steps()[last].cost, goal});
    go_on_from(id_at<StepId>(steps_.size() - 1), true);
  }
  std::vector<StepId> ends;
  std::vector<bool> is_entered(stop.stances.size());
  double last_time = pass_->due + roundings_allowed * journey_->rounding_near(pass_->due)[clock];
  for (std::optional<StepId> id = next_step(); id && steps_[*id].time <= last_time; id = next_step()) {
    const Step step = steps_[*id];
    if (nearness_[step.vertex] == Nearness::within) go_on_from(*id, true);
    const std::uint32_t stance = stance_entered_by(step.way.arc);
    if (stance == is_entered.size() || is_entered[stance]) continue;
    is_entered[stance] = true;
    ends.push_back(*id);
    const bool has_all = pass_->seek == Seek::earliest || ends.size() == is_entered.size();
    last_time = std::min(last_time,
                         clearly_after(has_all ? step.time : stop.turned_by(stance, step.time), *journey_));
  }
  if (!knows_all && last_time > known_until.value) return std::nullopt;
  return ends;
}

// Appends the ways within its zone, and returns the step before the first of them.
CoreLegs::StepId CoreLegs::add_ways_to(StepId last, std::vector<WayOut>& ways) const {
  const std::ptrdiff_t first = std::ssize(ways);
  for (; steps_[last].before != no_id<StepId>; last = steps_[last].before) ways.push_back(steps_[last].way);
  std::reverse(ways.begin() + first, ways.end());
  return last;
}

// Makes the labels of the whole route. False if the vehicle cannot drive it so.
bool CoreLegs::drive_route(StepId last, std::uint32_t stance, Arrivals& found) {
  std::vector<WayOut> last_ways;
  const timed::StepId on_core = routes_.on_core().step_to(steps_[add_ways_to(last, last_ways)].vertex);
  std::vector<ArcId> middle;
  const std::size_t root = routes_.on_core().unpack(on_core, middle);
  std::vector<WayOut> ways;
  const LabelId start = pass_->starts[index_of(add_ways_to(root_steps_[root], ways))];
  for (const ArcId arc : middle) ways.push_back({arc});
  ways.insert(ways.end(), last_ways.begin(), last_ways.end());

  Label label = (*labels_)[start];
  State state = labels_->corners_of(start).front();
  LabelId parent = start;
  const auto add = [&](Move move) {
    label.move = move;
    label.parent = parent;
    parent = labels_->add(label, {&state, 1});
  };
  state[begun] = state[clock];
  state[clock] = ready_to_leave(*journey_->stops[label.stop], state[clock]);
  add(Move::serve);
  const Vehicle& vehicle = journey_->vehicle;
  for (const WayOut& way : ways) {
    if (journey_->terrain.turn_time(label.behind, label.vertex, way.arc) > way.turn_time ||
        (vehicle.avoids && vehicle.avoids(graph_.row_of(way.arc))))
      return false;
    const timed::TimedArc& arc = graph_.arc(way.arc);
    const timed::Crossing crossing =
        journey_->traffic.first_crossing(arc, Instant{state[clock]} + way.turn_time);
    state[begun] = crossing.leave.value;
    state[clock] = crossing.arrive.value;
    label.vertex = arc.head;
    label.way = way;
    label.behind = journey_->terrain.behind(way.arc);
    label.cost += way.turn_cost + arc.cost;
    add(Move::drive);
  }
  ++label.stop;
  label.stance = stance;
  add(Move::arrive);
  found.labels.push_back(parent);
  return true;
}

}  // namespace pathmill::itinerary
