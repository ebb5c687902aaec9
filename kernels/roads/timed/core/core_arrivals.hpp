// Returns what TimedDijkstra does, on the core: the earliest arrivals at some goals, or on a clock that runs
// backward the latest departures from them.
//
// Driving a shortcut exactly takes as long as its path is. So a vertex only collects the arcs that lead to
// it, with lower bounds on their arrivals. When it leaves the queue it drives the most promising one, and of
// the others those that could still be as early. An arc whose lower bound is beyond another's upper one, as
// most are, is not even collected.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "kernels/roads/timed/core/path_traffic.hpp"
#include "kernels/roads/timed/core/trip_arcs.hpp"
#include "kernels/roads/timed/model/shortlist.hpp"
#include "kernels/roads/timed/model/timed_dijkstra.hpp"

namespace pathmill::timed {

enum class StepId : std::uint32_t {};

// Where routes start.
struct Root {
  VertexId vertex;
  Duration delay = {};  // after the start of the traffic
  Cost cost = {};
};

// The end of a route from a root of a search. The roots' own come first, and each after the one before it.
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
        slot_(graph.vertex_count(), unreached) {}

  void set_goals(std::span<const VertexId> goals) {
    arcs_.set_goals(goals);
    is_goal_.clear();
    for (const VertexId goal : goals) is_goal_.set(arcs_.place_of(goal), 1);
  }

  void set_root(VertexId root) {
    roots_.assign(1, {root});
    arcs_.set_root(root);
  }
  void set_roots(std::span<const Root> roots) {
    roots_.assign(roots.begin(), roots.end());
    arcs_.set_root(roots.front().vertex);
    for (const Root& root : roots.subspan(1)) arcs_.add_root(root.vertex);
  }
  const TripArcs& arcs() const { return arcs_; }

  // Settles the goals that can be reached by `end`. False if the allowance ran out.
  //
  // potential(CoreVertex, Instant) is a lower bound on the time to every goal, for one who is there no
  // earlier. on_goal(VertexId, Instant) hears of each goal and its arrival, and returns the latest arrival
  // that is still of interest.
  template <class Potential, class OnGoal = WantsAllGoals>
  [[nodiscard]] [[gnu::flatten]] bool run(const Traffic& traffic, const Potential& potential,
                                          Allowance& allowance, Instant end = Instant::never(),
                                          const OnGoal& on_goal = {}) {
    paths_.follow(traffic);
    slot_.clear();
    visits_.assign(1, {});
    steps_.clear();
    offers_.clear();
    queue_.clear();
    std::size_t goals_left = is_goal_.touched().size();
    Instant last_arrival = Instant::always();
    has_waited_ = false;
    for (const Root& root : roots_) {
      const Slot slot = slot_of(arcs_.place_of(root.vertex));
      const RouteStep step{Direction::on_clock(traffic.start()) + root.delay, root.cost, no_id<StepId>,
                           PathId(no_id<ArcId>)};
      if (step.arrive < visits_[slot].arrive) {
        take(visits_[slot], step);
        enqueue(slot, step.arrive, step.arrive);
      } else {
        steps_.push_back(step);
      }
    }
    // Ties with the last goal may still lower its cost.
    while (!queue_.empty() && queue_.top().key() <= end.value) {
      const Queued<Slot> entry = queue_.pop();
      Visit& visit = visits_[entry.id()];
      if (visit.queued_at == Instant::never()) continue;
      if (!allowance.spend()) return false;
      visit.queued_at = Instant::never();
      const CoreVertex tail = vertex_of(entry.id());
      arcs_.prefetch_upward_from(tail);
      if (!queue_.empty()) prefetch(queue_.top().id());
      drive_offers(visit);
      if (!visit.is_open) continue;
      // A* may scan a vertex a little early, which seldom has to be done again.
      const Duration time_left = potential(tail, visit.arrive);
      const Instant key = visit.arrive + time_left;
      if (!queue_.empty() && queue_.top().key() < (key - time_left * early_share).value) {
        enqueue(entry.id(), visit.arrive, key);
        continue;
      }
      visit.is_open = false;
      if (is_goal_[tail] != 0 && !std::exchange(visit.was_settled, true)) {
        end = std::min(end, on_goal(arcs_.vertex_at(tail), visit.arrive));
        last_arrival = std::max(last_arrival, visit.arrive);
        if (--goals_left == 0) end = std::min(end, last_arrival);
      }
      scan(tail, visit.step, end, potential);
    }
    return true;
  }

  // Of a goal; no_id if it was not reached.
  StepId step_to(VertexId goal) const { return visits_[slot_[arcs_.place_of(goal)]].step; }
  const IdVector<StepId, RouteStep>& steps() const { return steps_; }

  // Whether some route of the last forward search has waited for an arc.
  bool has_waited() const { return has_waited_; }

  // The arcs that lead to a step, in the order in which they are driven. Returns the number of its root.
  std::size_t unpack(StepId last, std::vector<ArcId>& route) {
    route_.clear();
    for (; steps_[last].before != no_id<StepId>; last = steps_[last].before)
      route_.push_back(steps_[last].path);
    if (!is_backward) std::reverse(route_.begin(), route_.end());
    route.clear();
    for (const PathId path : route_) {
      const std::span<const ArcId> arcs = paths_.arcs_of(path);
      route.insert(route.end(), arcs.begin(), arcs.end());
    }
    return index_of(last);
  }

 private:
  static constexpr bool is_backward = Direction::is_backward;
  static constexpr double early_share = 0.002;
  static constexpr std::uint32_t no_offer = ~0U;
  enum class Slot : std::uint32_t {};
  static constexpr Slot unreached{0};  // all such vertices share its visit

  struct Visit {
    Instant arrive = Instant::never();
    Instant arrive_by = Instant::never();  // an upper bound on what its offers give
    Instant queued_at = Instant::never();  // the least bound on its arrival, while it is in the queue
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
  struct Hopeful {
    Instant earliest;
    const CoreArc* arc;
  };

  Slot slot_of(CoreVertex vertex) {
    if (slot_[vertex] != unreached) return slot_[vertex];
    slot_.set(vertex, id_at<Slot>(visits_.size()));
    visits_.emplace_back();
    return slot_[vertex];
  }

  CoreVertex vertex_of(Slot slot) const { return slot_.touched()[index_of(slot) - 1]; }

  [[gnu::always_inline]] void prefetch(Slot slot) const {
    arcs_.prefetch_upward_from(vertex_of(slot));
    if (visits_[slot].best_offer != no_offer) paths_.prefetch_listed(offers_[visits_[slot].best_offer].path);
  }

  void enqueue(Slot slot, Instant earliest, Instant key) {
    visits_[slot].queued_at = earliest;
    queue_.push({key.value, 0, slot});
  }

  void take(Visit& visit, const RouteStep& step) {
    visit.arrive = step.arrive;
    visit.arrive_by = std::min(visit.arrive_by, step.arrive);
    visit.step = id_at<StepId>(steps_.size());
    visit.is_open = true;
    steps_.push_back(step);
  }

  // Which arcs are too late cannot be predicted, so they are sorted out without a branch.
  template <class Potential>
  void scan(CoreVertex tail, StepId step, Instant end, const Potential& potential) {
    const Instant now = steps_[step].arrive;
    const PathTraffic::Moment moment = paths_.moment_at(Direction::on_clock(now));
    const std::array sides{arcs_.upward_from(tail), arcs_.downward_from(tail)};
    hopeful_.clear();
    hopeful_.make_room(sides[0].size() + sides[1].size());
    for (const std::span<const CoreArc> arcs : sides) {
      for (const CoreArc& arc : arcs) {
        const Instant earliest =
            now + (is_backward ? Duration{arc.least_time} : paths_.least_time_from(arc, moment));
        hopeful_.add_if(earliest <= visits_[slot_[arc.other]].arrive_by, {earliest, &arc});
      }
    }
    for (const auto [earliest, arc] : hopeful_) {
      offer(step, *arc,
            is_backward ? now + paths_.least_time_until(*arc, Direction::on_clock(now)) : earliest, end,
            potential);
    }
  }

  template <class Potential>
  void offer(StepId before, const CoreArc& arc, Instant earliest, Instant end, const Potential& potential) {
    const Slot slot = slot_of(arc.other);
    Visit& head = visits_[slot];
    if (earliest > head.arrive_by) return;
    if (!is_backward || arc.path.is_fixed())
      head.arrive_by = std::min(head.arrive_by, earliest + paths_.most_excess(arc));
    const auto id = static_cast<std::uint32_t>(offers_.size());
    Offer& added = offers_.emplace_back();
    added.earliest = earliest;
    added.before = before;
    added.path = arc.path;
    added.next = head.best_offer;
    if (head.best_offer != no_offer && offers_[head.best_offer].earliest <= earliest) {
      offers_[id].next = std::exchange(offers_[head.best_offer].next, id);
      return;
    }
    head.best_offer = id;
    paths_.prefetch(arc.path);
    const Instant key = earliest + potential(arc.other, earliest);
    if (earliest < head.queued_at && key <= end) enqueue(slot, earliest, key);
  }

  void drive_offers(Visit& visit) {
    for (std::uint32_t id = std::exchange(visit.best_offer, no_offer); id != no_offer;
         id = offers_[id].next) {
      const Offer& one = offers_[id];
      if (one.earliest > visit.arrive_by) continue;
      const RouteStep& before = steps_[one.before];
      const Crossing crossing = is_backward
                                    ? paths_.last_crossing(one.path, Direction::on_clock(before.arrive))
                                    : paths_.first_crossing(one.path, before.arrive);
      has_waited_ |= crossing.leave > before.arrive;
      const RouteStep step{Direction::on_clock(is_backward ? crossing.leave : crossing.arrive),
                           before.cost + crossing.cost, one.before, one.path};
      if (step.arrive < visit.arrive ||
          (step.arrive == visit.arrive && visit.step != no_id<StepId> && step.cost < steps_[visit.step].cost))
        take(visit, step);
    }
  }

  TripArcs arcs_;
  PathTraffic paths_;
  std::vector<Root> roots_;
  bool has_waited_ = false;
  ScratchMap<CoreVertex, std::uint8_t> is_goal_;
  ScratchMap<CoreVertex, Slot> slot_;
  IdVector<Slot, Visit> visits_;
  IdVector<StepId, RouteStep> steps_;
  Buffer<Offer> offers_;
  Shortlist<Hopeful> hopeful_;
  Heap<Queued<Slot>> queue_;
  std::vector<PathId> route_;
};

}  // namespace pathmill::timed
