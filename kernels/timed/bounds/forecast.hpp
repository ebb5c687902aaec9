// The hierarchy under the least tolls and least travel times of some hours, which bounds any trip within
// them.
#pragma once

#include <vector>

#include "kernels/hierarchy/lane_distances.hpp"
#include "kernels/timed/bounds/blends.hpp"
#include "kernels/timed/bounds/hours.hpp"
#include "kernels/timed/trip.hpp"

namespace pathmill::timed {

struct Forecast {
  Hours hours;
  LaneMetric metric;
};

// What the workers share. Without a hierarchy there are no forecasts.
// With one they run from the sharpest to one for all hours, which comes last.
struct Outlook {
  Blends blends;
  InstructionSet instructions;
  std::optional<Hierarchy> hierarchy;
  std::vector<Forecast> forecasts;
};

Forecast make_forecast(const TimedGraph& graph, const Outlook& outlook, Hours hours,
                       LaneWorkspace& workspace);

// What is left from one vertex, by the weights in its lanes.
struct BlendedBound {
  const Blends& blends;
  const Lanes& lanes;
  Instant horizon;

  Duration time_left() const { return blends.time_in(lanes); }
  Cost cost_left(Instant now) const { return blends.least_cost(lanes, horizon - now); }
};

// One worker's bounds for one trip at a time.
class ForecastBounds {
 public:
  // The outlook must have a hierarchy.
  explicit ForecastBounds(const Outlook& outlook);

  // Takes the sharpest forecast that holds from the start to `horizon`, and returns until when it holds.
  Instant aim(const Traffic& traffic, VertexId target, Instant horizon);
  BlendedBound at(VertexId vertex) { return {outlook_.blends, to_target_.at(vertex), horizon_}; }
  static std::size_t bytes() { return 0; }

  // By the forecast that `aim` took.
  void set_source(VertexId source);
  const Lanes& from_source(VertexId vertex) { return from_source_.at(vertex); }

 private:
  const Outlook& outlook_;
  const Forecast* forecast_;
  Instant horizon_;
  LaneDistances to_target_;
  LaneDistances from_source_;
};

}  // namespace pathmill::timed
