#include "kernels/roads/itinerary/labels.hpp"

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

namespace pathmill::itinerary {
namespace {

struct ChosenMove {
  const Label* label;
  State end;
};

// The label has such a state on paper, so only rounding can hide it.
State state_for(std::span<const State> corners, const State& wanted, bool can_wait, const Journey& journey) {
  if (const std::optional<State> exact = state_as_good_as(corners, wanted, can_wait, {})) return *exact;
  State tolerance = journey.rounding_near(wanted[clock]);
  for (double& value : tolerance) value *= 1e-3;
  for (;;) {
    if (const std::optional<State> state = state_as_good_as(corners, wanted, can_wait, tolerance))
      return *state;
    for (double& value : tolerance) value = std::max(4 * value, 1e-15);
  }
}

// What the parent must offer for a move to end in `end`.
State state_before(const Label& label, State end, const Journey& journey) {
  const double length = end[clock] - end[begun];
  if (label.move == Move::arrive) return end;
  end[clock] = end[begun];
  if (label.move == Move::drive) {
    end[clock] -= label.way.turn_time.value;
    if (journey.vehicle.needs_breaks()) end[driven] -= length + label.way.turn_time.value;
    if (journey.vehicle.has_battery()) end[drained] -= journey.terrain.energy_of(label.way.arc);
    return end;
  }
  if (label.is_break) end[driven] = HUGE_VAL;
  if (label.charges)
    end[drained] +=
        journey.terrain.charger_at(label.vertex) * (length - journey.vehicle.battery.plug_time.value);
  return end;
}

// Makes the moves again from the start, so that the schedule's sums are its own.
class Replay {
 public:
  explicit Replay(const Journey& journey)
      : journey_(journey), now_(journey.traffic.start()), charge_(journey.vehicle.battery.charge) {}

  void make(const ChosenMove& move) {
    const Label& label = *move.label;
    if (label.move == Move::drive) return drive(label, Instant{move.end[begun]});
    if (label.move != Move::arrive) return stand(label, Instant{move.end[clock]});
    if (label.stop < result_.visits.size()) return;  // a copy of an arrival
    const Stop& stop = *journey_.stops[label.stop];
    leg_.arrive = now_;
    leg_.leave = std::max(now_, stop.opens) + stop.service;
    leg_.charge = std::max(charge_, journey_.vehicle.battery.reserve);  // which only rounding can miss
    result_.visits.push_back(std::exchange(leg_, {}));
  }

  Itinerary finish() { return std::move(result_); }

 private:
  void stand(const Label& label, Instant until) {
    const Battery& battery = journey_.vehicle.battery;
    const Instant since = now_;
    now_ = std::max(now_, until);
    if (label.is_break) now_ = std::max(now_, since + journey_.vehicle.breaks.length);
    if (label.move == Move::serve)
      now_ = result_.visits.back().leave = std::max(now_, result_.visits.back().leave);
    const double rate = label.charges ? journey_.terrain.charger_at(label.vertex) : 0;
    const double charged = label.charges ? std::clamp(rate * (now_ - since - battery.plug_time).value, 0.0,
                                                      battery.capacity - charge_)
                                         : 0;
    charge_ += charged;
    if (label.is_break || charged > 0)
      leg_.pauses.push_back({leg_.steps.size(), label.vertex, now_ - since, charged, label.is_break});
    may_wait_ = true;
  }

  void drive(const Label& label, Instant planned) {
    const timed::TimedGraph& graph = journey_.terrain.graph();
    const timed::TimedArc& arc = graph.arc(label.way.arc);
    const Instant ready = now_ + label.way.turn_time;
    const Instant leave = std::max(ready, planned);
    result_.waits_on_the_road |=
        !may_wait_ && (leave - ready).value > roundings_allowed * journey_.rounding_near(leave.value)[clock];
    leg_.steps.push_back({label.way.arc, leave});
    const bool follows_clock = journey_.terrain.follows_clock();
    const timed::TimedArc only_tolls{{}, arc.time, arc.head, arc.tolls, no_id<ProfileId>, true};
    const Cost toll = follows_clock ? journey_.traffic.first_crossing(only_tolls, leave).cost : Cost{};
    leg_.cost += label.way.turn_cost + (arc.cost + toll);
    leg_.tolls += toll;
    now_ = follows_clock ? journey_.traffic.arrival(arc, leave) : leave + arc.time;
    if (journey_.vehicle.has_battery())
      charge_ =
          std::min(journey_.vehicle.battery.capacity, charge_ - journey_.terrain.energy_of(label.way.arc));
    // A wait after a turn could as well have come before it.
    may_wait_ = (may_wait_ && graph.network().is_turn(graph.row_of(label.way.arc))) ||
                journey_.allows_waiting_at(arc.head);
  }

  const Journey& journey_;
  Instant now_;
  double charge_;
  bool may_wait_ = true;
  Visit leg_;
  Itinerary result_;
};

}  // namespace

LabelId Labels::add(Label label, std::span<const State> corners) {
  label.first_corner = static_cast<std::uint32_t>(corners_.size());
  label.corner_count = static_cast<std::uint32_t>(corners.size());
  corners_.insert(corners_.end(), corners.begin(), corners.end());
  labels_.push_back(label);
  return id_at<LabelId>(labels_.size() - 1);
}

void Labels::keep_first(std::size_t count) {
  if (count >= labels_.size()) return;
  corners_.resize(labels_[id_at<LabelId>(count)].first_corner);
  labels_.resize(count);
}

Itinerary Labels::trace_back(LabelId arrival, const Journey& journey) const {
  const std::span<const State> last = corners_of(arrival);
  State wanted = *std::min_element(last.begin(), last.end(), [](const State& a, const State& b) {
    return std::tie(a[mark], a[clock]) < std::tie(b[mark], b[clock]);
  });
  std::vector<ChosenMove> moves;
  for (LabelId id = arrival; id != no_id<LabelId>; id = labels_[id].parent) {
    const Label& label = labels_[id];
    State end = state_for(corners_of(id), wanted, label.can_wait, journey);
    if (label.move == Move::drive && !journey.can_wait_at(label.vertex)) {
      // The vehicle may not wait here, so it does its waiting further back.
      end[begun] += wanted[clock] - end[clock];
      end[clock] = wanted[clock];
    }
    moves.push_back({&label, end});
    wanted = state_before(label, end, journey);
  }
  Replay replay(journey);
  std::for_each(moves.rbegin(), moves.rend(), [&](const ChosenMove& move) { replay.make(move); });
  return replay.finish();
}

}  // namespace pathmill::itinerary
