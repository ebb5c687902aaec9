// Returns the earliest arrivals of the queries that share a source and a departure time, or the latest
// departures of those that share a target and a deadline.
//
// Many of them share one plain search. A few each get their own A*, if there is a core to give potentials: on
// the core itself, or on the graph if that has more arcs closed than the core knows.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "kernels/roads/timed/core/core_arrivals.hpp"
#include "kernels/roads/timed/core/preprocessing.hpp"
#include "kernels/roads/timed/model/routes.hpp"

namespace pathmill::timed {

template <class Direction>
class QuickestRoutes {
 public:
  QuickestRoutes(const TimedGraph& graph, const Preprocessing& preprocessing);

  // The root is the end that the queries share, and the traffic starts at the time that they have there. It
  // must outlive the calls that follow.
  void start(const Traffic& traffic, VertexId root, std::size_t goal_count);
  Outcome solve(VertexId goal, Allowance& allowance);

  // On the clock of the direction.
  struct Reached {
    Instant time;
    bool is_settled;
  };
  // Roots that lie close together, and distinct goals that do too.
  struct Crowd {
    std::span<const Root> roots;
    std::span<const VertexId> goals;
    Duration likely_spread = {};  // from the arrival at the first goal to that at the last
    Duration most_spread = {};    // that is of interest
  };
  // It needs a core of this very graph, and leaves the routes in on_core(). They are the best to all goals
  // that can be reached by the time that it returns.
  Reached reach_all(const Traffic& traffic, const Crowd& crowd, Allowance& allowance);
  CoreArrivals<Direction>& on_core() { return on_core_.value(); }

 private:
  // The lane for one who is somewhere at a time. From `origin` on it moves down by one for each stagger.
  struct LaneChoice {
    std::size_t first;
    Instant origin{};
    double staggers_per_unit = 0;

    std::size_t at(Instant time) const {
      const double staggers = (time - origin).value * staggers_per_unit;
      return first -
             static_cast<std::size_t>(static_cast<int>(std::min<double>(static_cast<int>(first), staggers)));
    }
  };

  Reached reach_by_a_star(const Crowd& crowd, Allowance& allowance);
  Reached search(const CoreMetric& metric, LaneChoice lanes, const Crowd& crowd, Allowance& allowance);
  TimedDijkstra<Direction>& plain_search();

  const TimedGraph& graph_;
  const Preprocessing& preprocessing_;
  std::optional<TimedDijkstra<Direction>> plain_;
  std::optional<CoreArrivals<Direction>> on_core_;
  std::optional<CorePotentials> potentials_;
  LoopCutter loops_;
  std::vector<ArcId> route_;
  const Traffic* traffic_ = nullptr;
  VertexId root_{};
  bool is_sharing_ = true;
  bool has_started_sharing_ = false;
};

using FastestRoutes = QuickestRoutes<Forward>;
using LatestRoutes = QuickestRoutes<Backward>;

}  // namespace pathmill::timed
