// The kernel `interval-search`. Returns the best schedule of a trip with rules: places to wait, limits on
// edge columns, or a choice of when to start. Else it returns a proved lower bound.
//
// Where one may not wait, an earlier arrival no longer dominates a later one. So a label is a cost, what it
// has used of each limit, and an interval of times at which its route can be at the vertex. An arc maps that
// to one interval for each toll piece. Where the start matters, a label also knows when it left, as a linear
// function of the time, and is split where travel times bend. The labels are expanded as in A*, and a route
// may pass a vertex again to let time go by.
//
// Sources: Orda and Rom, "Shortest-Path and Minimum-Delay Algorithms in Networks with Time-Dependent
// Edge-Length", for the rules of waiting; Ioachim, Gélinas, Soumis and Desrosiers, "A Dynamic Programming
// Algorithm for the Shortest Path Problem with Time Windows and Linear Node Costs", for labels as functions.
#pragma once

#include "kernels/roads/timed/model/labels.hpp"
#include "kernels/roads/timed/rules/limit_potentials.hpp"
#include "kernels/roads/timed/rules/presence_labels.hpp"
#include "kernels/roads/timed/slices/fine_slices.hpp"

namespace pathmill::timed {

// What an outcome's cost stands for. Ties go to the earlier arrival.
enum class Goal : std::uint8_t {
  cheapest,  // the cost of the arcs and of the paid time
  earliest,  // the time from the traffic's start to the arrival
  latest,    // the time from the trip's start to when it is due
};

class PresenceSearch {
 public:
  explicit PresenceSearch(const TimedGraph& graph);

  // For the trip of a corridor of the graph's own arcs, which has rules. `slices` may be null.
  // If the outcome is proved and has no schedule, there is none up to the ceiling.
  Outcome solve(Goal goal, const Corridor& corridor, const FineSlices* slices, Cutoff cutoff,
                Allowance& allowance);

  // The best schedule along a route that passes no vertex twice. It proves nothing.
  std::optional<Schedule> retime(Goal goal, const Traffic& traffic, const Trip& trip, const Schedule& route,
                                 Allowance& allowance);

 private:
  struct Arrival {
    PresenceLabel label;
    Instant time;
    Cost cost;
  };

  Outcome run(Goal goal, const Traffic& traffic, const Trip& trip, Cutoff cutoff, Allowance& allowance);
  void start_at_source();
  Duration turn_time(const PresenceLabel& label, ArcId arc) const {
    return trip_.rules->turn_time(graph_, label.behind, label.vertex, arc);
  }
  void cross(LabelId id, ArcId arc_id);
  void arrive(PresenceLabel label);
  void reach_target(const PresenceLabel& label);
  void offer(PresenceLabel label);
  std::optional<Cost> narrow(Presence& presence, VertexId vertex) const;
  Cost total(const Presence& presence, Instant time) const;
  std::optional<Schedule> best_schedule() const;
  Instant departure_for(const PresenceLabel& label, Instant time) const;

  const TimedGraph& graph_;
  PresenceLabels labels_;
  LimitPotentials limits_;
  ScratchMap<VertexId, ArcId> only_arc_;  // of the route to retime
  Heap<Queued<LabelId>> queue_;
  std::vector<double> used_;  // by the label in hand

  // Of the current search. A route is retimed without a corridor.
  Goal goal_ = Goal::cheapest;
  const Traffic* traffic_ = nullptr;
  Trip trip_{};
  const Corridor* corridor_ = nullptr;
  const FineSlices* slices_ = nullptr;
  Multiplier arrival_value_of_time_;
  Instant horizon_;
  Duration most_time_;  // with its tolerance
  Cost ceiling_;
  std::optional<Arrival> best_;
};

}  // namespace pathmill::timed
