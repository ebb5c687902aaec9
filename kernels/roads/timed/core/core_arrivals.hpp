// Returns what TimedDijkstra does, on the core: the earliest arrivals at some goals, or on a clock that runs
// backward the latest departures from them.
//
// Driving a shortcut exactly takes as long as its path is. So a vertex only collects the arcs that lead to
// it, with lower bounds on their arrivals. When it leaves the queue it drives the most promising one, and of
// the others those that could still be as early.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "kernels/roads/timed/core/path_traffic.hpp"
#include "kernels/roads/timed/core/trip_arcs.hpp"
#include "kernels/roads/timed/model/timed_dijkstra.hpp"

namespace pathmill::timed {

enum class StepId : std::uint32_t {};

// The end of a route from the root of a search. The root's own comes first, and each after the one before it.
struct RouteStep {
  Instant arrive;
  Cost cost;  // breaks ties
  StepId before;
  PathId path;
};

struct WantsAllGoals {
  Instant operator()(VertexId /*goal*/, Instant /*arrive*/) const { return Instant::never(); }
};

// All its times are on the clock of the direction.
template <class Direction>
class CoreArrivals {
 public:
  // Without a core it searches the graph's own arcs.
  CoreArrivals(const TimedGraph& graph, const TimedCore* core)
      : arcs_(graph, core, is_backward),
        paths_(graph, core),
        is_goal_(graph.vertex_count(), 0),
        slot_(graph.vertex_count(), no_id<Slot>) {}

  void set_goals(std::span<const VertexId> goals) {
    arcs_.set_goals(goals);
    is_goal_.clear();
    for (const VertexId goal : goals) is_goal_.set(arcs_.place_of(goal), 1);
  }

  // Settles the goals that can be reached by `end`. False if the allowance ran out.
  //
  // potential(CoreVertex) is a lower bound on the time to every goal. on_goal(VertexId, Instant) hears of
  // each goal and its arrival, and returns the latest arrival that is still of interest.
  template <class Potential, class OnGoal = WantsAllGoals>
  [[nodiscard]] [[gnu::flatten]] bool run(const Traffic& traffic, VertexId root, const Potential& potential,
                                          Allowance& allowance, Instant end = Instant::never(),
                                          const OnGoal& on_goal = {}) {
    paths_.follow(traffic);
    slot_.clear();
    visits_.clear();
    steps_.clear();
    offers_.clear();
    queue_.clear();
    std::size_t goals_left = is_goal_.touched().size();
    Instant last_arrival = Instant::always();
    const Slot first = slot_of(arcs_.place_of(root), potential);
    take(visits_[first], {Direction::on_clock(traffic.start()), Cost{}, no_id<StepId>, PathId(no_id<ArcId>)});
    enqueue(first, visits_[first].arrive);
    // Ties with the last goal may still lower its cost.
    while (!queue_.empty() && queue_.top().key() <= end.value) {
      const Queued<Slot> entry = queue_.pop();
      Visit& visit = visits_[entry.id()];
      if (visit.queued_at == Instant::never()) continue;
      if (!allowance.spend()) return false;
      visit.queued_at = Instant::never();
      const CoreVertex tail = slot_.touched()[index_of(entry.id())];
      arcs_.prefetch_upward_from(tail);
      drive_offers(visit);
      if (!visit.is_open) continue;
      if (!queue_.empty() && queue_.top().key() < (visit.arrive + visit.time_left).value) {
        enqueue(entry.id(), visit.arrive);
        continue;
      }
      visit.is_open = false;
      if (is_goal_[tail] != 0 && !std::exchange(visit.was_settled, true)) {
        end = std::min(end, on_goal(arcs_.vertex_at(tail), visit.arrive));
        last_arrival = std::max(last_arrival, visit.arrive);
        if (--goals_left == 0) end = std::min(end, last_arrival);
      }
      const StepId step = visit.step;
      const std::array sides{arcs_.upward_from(tail), arcs_.downward_from(tail)};
      const Instant now = Direction::on_clock(visit.arrive);
      for (const std::span<const CoreArc> arcs : sides) paths_.prefetch_bounds(arcs, now);
      for (const std::span<const CoreArc> arcs : sides) {
        for (const CoreArc& arc : arcs) offer(step, arc, end, potential);
      }
    }
    return true;
  }

  // Of a goal; no_id if it was not reached.
  StepId step_to(VertexId goal) const {
    const Slot slot = slot_[arcs_.place_of(goal)];
    return slot == no_id<Slot> ? no_id<StepId> : visits_[slot].step;
  }
  const IdVector<StepId, RouteStep>& steps() const { return steps_; }

  // The arcs that lead to a step, in the order in which they are driven.
  void unpack(StepId last, std::vector<ArcId>& route) {
    route_.clear();
    for (StepId id = last; steps_[id].before != no_id<StepId>; id = steps_[id].before)
      route_.push_back(steps_[id].path);
    if (!is_backward) std::reverse(route_.begin(), route_.end());
    route.clear();
    for (const PathId path : route_) {
      const std::span<const ArcId> arcs = paths_.arcs_of(path);
      route.insert(route.end(), arcs.begin(), arcs.end());
    }
  }

 private:
  static constexpr bool is_backward = Direction::is_backward;
  static constexpr std::uint32_t no_offer = ~0U;
  enum class Slot : std::uint32_t {};

  struct Visit {
    Instant arrive = Instant::never();
    Instant queued_at = Instant::never();  // the least bound on its arrival, while it is in the queue
    Duration time_left;
    StepId step = no_id<StepId>;
    std::uint32_t best_offer = no_offer;  // the head of a list
    bool is_open = false;                 // its arcs have not yet been offered for this arrival
    bool was_settled = false;
  };
  struct Offer {
    Instant earliest;
    StepId before;
    PathId path;
    std::uint32_t next;
  };

  template <class Potential>
  Slot slot_of(CoreVertex vertex, const Potential& potential) {
    if (slot_[vertex] != no_id<Slot>) return slot_[vertex];
    slot_.set(vertex, id_at<Slot>(visits_.size()));
    visits_.push_back({.time_left = potential(vertex)});
    return slot_[vertex];
  }

  void enqueue(Slot slot, Instant earliest) {
    visits_[slot].queued_at = earliest;
    queue_.push({(earliest + visits_[slot].time_left).value, 0, slot});
  }

  void take(Visit& visit, const RouteStep& step) {
    visit.arrive = step.arrive;
    visit.step = id_at<StepId>(steps_.size());
    visit.is_open = true;
    steps_.push_back(step);
  }

  template <class Potential>
  void offer(StepId before, const CoreArc& arc, Instant end, const Potential& potential) {
    const Instant now = steps_[before].arrive;
    const Slot slot = slot_of(arc.other, potential);
    Visit& head = visits_[slot];
    if (now + Duration{arc.least_time} > head.arrive) return;
    const Instant earliest = now + (is_backward ? paths_.least_time_until(arc, Direction::on_clock(now))
                                                : paths_.least_time_from(arc, now));
    if (earliest > head.arrive || earliest + head.time_left > end) return;
    const auto id = static_cast<std::uint32_t>(offers_.size());
    offers_.push_back({earliest, before, arc.path, head.best_offer});
    if (head.best_offer != no_offer && offers_[head.best_offer].earliest <= earliest) {
      offers_[id].next = std::exchange(offers_[head.best_offer].next, id);
      return;
    }
    head.best_offer = id;
    if (earliest < head.queued_at) enqueue(slot, earliest);
  }

  void drive_offers(Visit& visit) {
    for (std::uint32_t id = std::exchange(visit.best_offer, no_offer); id != no_offer;
         id = offers_[id].next) {
      const Offer& one = offers_[id];
      if (one.earliest > visit.arrive) continue;
      const RouteStep& before = steps_[one.before];
      const Crossing crossing = is_backward
                                    ? paths_.last_crossing(one.path, Direction::on_clock(before.arrive))
                                    : paths_.first_crossing(one.path, before.arrive);
      const RouteStep step{Direction::on_clock(is_backward ? crossing.leave : crossing.arrive),
                           before.cost + crossing.cost, one.before, one.path};
      if (step.arrive < visit.arrive ||
          (step.arrive == visit.arrive && visit.step != no_id<StepId> && step.cost < steps_[visit.step].cost))
        take(visit, step);
    }
  }

  TripArcs arcs_;
  PathTraffic paths_;
  ScratchMap<CoreVertex, std::uint8_t> is_goal_;
  ScratchMap<CoreVertex, Slot> slot_;
  IdVector<Slot, Visit> visits_;
  IdVector<StepId, RouteStep> steps_;
  std::vector<Offer> offers_;
  Heap<Queued<Slot>> queue_;
  std::vector<PathId> route_;
};

}  // namespace pathmill::timed
