// Returns lower bounds on the cost and the time between any vertex and the ends of a trip.
//
// The hierarchy is customised with the least tolls and least travel times of some hours, and so bounds any
// trip within them. A trip takes the sharpest customisation that covers it.
//
// Source: the multi-metric potentials of Werner and Zeitz, "Combining Predicted and Live Traffic with
// Time-Dependent A* Potentials".
#pragma once

#include <vector>

#include "kernels/roads/hierarchy/lagrangian.hpp"
#include "kernels/roads/hierarchy/lane_distances.hpp"
#include "kernels/roads/timed/potentials/hours.hpp"
#include "kernels/roads/timed/snapshots/snapshot_potentials.hpp"
#include "kernels/roads/timed/trip.hpp"

namespace pathmill::timed {

struct Customisation {
  Hours hours;
  LaneMetric metric;
};

// What the workers share. Without a hierarchy there are no customisations.
// With one they run from the sharpest to one for all hours, which comes last.
struct Preprocessing {
  LagrangianLanes lagrangian;
  InstructionSet instructions;
  std::optional<Hierarchy> hierarchy;
  std::vector<Customisation> customisations;
  std::vector<Snapshots> snapshots{};
};

Customisation customise_for(const TimedGraph& graph, const Preprocessing& preprocessing, Hours hours,
                            LaneWorkspace& workspace, ArrayStore* store = nullptr);

// What is left from one vertex, by the weights in its lanes.
struct LanePotential {
  const LagrangianBound& bound;
  const Lanes& lanes;
  Instant horizon;

  Duration time_left() const { return bound.lagrangian().time_in(lanes); }
  Instant latest(Instant end) const { return end - time_left(); }
  Cost cost_left(Instant now) const { return bound.least_cost(lanes, horizon - now); }
};

// One worker's bounds for one trip at a time.
class HierarchyPotentials {
 public:
  // The preprocessing must have a hierarchy.
  explicit HierarchyPotentials(const Preprocessing& preprocessing);

  // Takes the sharpest customisation that holds from the start to `horizon`, and returns until when it holds.
  Instant aim(const Traffic& traffic, VertexId target, Instant horizon);
  void set_wage(Multiplier wage) { bound_ = {preprocessing_.lagrangian, wage}; }
  LanePotential at(VertexId vertex) { return {bound_, to_target_.at(vertex), horizon_}; }
  static std::size_t bytes() { return 0; }

  // Takes the sharpest customisation that holds from the start to `horizon`, for `from_source` alone.
  void aim_from(const Traffic& traffic, VertexId source, Instant horizon);

  // By the customisation that `aim` took.
  void set_source(VertexId source);
  const Lanes& from_source(VertexId vertex) { return from_source_.at(vertex); }

 private:
  Instant choose(const Traffic& traffic, Instant horizon);

  const Preprocessing& preprocessing_;
  const Customisation* customisation_;
  LagrangianBound bound_;
  Instant horizon_;
  LaneDistances to_target_;
  LaneDistances from_source_;
};

}  // namespace pathmill::timed
