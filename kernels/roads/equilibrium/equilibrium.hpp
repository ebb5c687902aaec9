// Returns the user equilibrium: flows at which no trip could lower its cost by taking another route.
//
// Each pair of places keeps the few routes that its trips use. An iteration first searches from all origins
// at the present costs, which measures the gap and gives each pair its best route if that is new. Those
// searches are independent, and run on any number of threads. It then balances the trips among the known
// routes, in a fixed order. So the flows are the same for any number of threads.
//
// Source: Wardrop, "Some Theoretical Aspects of Road Traffic Research", for the conditions.
#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <vector>

#include "kernels/roads/equilibrium/best_routes.hpp"
#include "kernels/roads/equilibrium/route_choices.hpp"

namespace pathmill {

// A row costs such a traveller its fixed cost, and `time_factor` times the time of its carriageway.
struct UserClass {
  double car_units = 1;  // the flow that one trip makes
  double time_factor = 1;
  IdVector<RowId, double> fixed_cost;  // infinite where the class may not drive
};

struct OriginTrips {
  struct Pair {
    VertexId arrival;  // a vertex of the topology, and not the origin
    double trips;      // above 0
  };

  std::size_t user_class = 0;
  VertexId origin{};
  std::vector<Pair> pairs;
};

struct EquilibriumProblem {
  Topology topology;  // of a directed network
  std::optional<Hierarchy> hierarchy;
  IdVector<RowId, CarriagewayId> carriageway_of;  // no_id for a turn
  IdVector<CarriagewayId, VolumeDelay> delays;
  std::vector<UserClass> classes;
  std::vector<OriginTrips> demand;  // by class
};

class Equilibrium {
 public:
  // One thread's scratch.
  struct Search {
    LeastCosts least;
    BestRoutes best;
  };

  // Borrows the problem. `target_gap` only tells how much care is of use.
  Equilibrium(const EquilibriumProblem& problem, double target_gap);

  std::size_t block_count() const { return first_origins_.size() - 1; }
  Search make_search() const { return {{}, BestRoutes(problem_.topology)}; }

  // Searches from one block of origins. Blocks may run concurrently, and each returns the call that adds its
  // result. Those calls must come one at a time, in the order of the blocks.
  std::function<void()> search(Search& search, std::size_t block);
  // Follows all blocks. Returns the relative gap of the flows, or nothing if some trips got their first
  // route.
  std::optional<double> end_searches();
  // Moves trips to the better routes. The next searches follow.
  void balance();

  // Replaces all routes, to start from an earlier solution. A pair's routes carry all its trips.
  void start_from(std::vector<RouteSet> routes);

  const std::vector<RouteSet>& routes() const { return routes_; }  // as the problem lists the origins
  const Carriageways& carriageways() const { return roads_; }
  IdVector<CarriagewayId, double> trips_of_class(std::size_t user_class) const;

  void transfer(auto& archive) {
    archive(routes_, roads_, measure_, last_gap_, gaps_of_unfinished_balances_, has_stalled_, balance_count_);
    if (archive.is_restoring()) update_costs();
  }

 private:
  struct Measure {
    double cost = 0;    // of all trips, as they are loaded
    double excess = 0;  // what they would save on their best routes
    bool has_loaded_trips = false;
  };

  RouteSet revised_routes(std::size_t origin, Search& search, std::size_t lane, Measure& measure) const;
  void adopt(std::size_t origin, RouteSet revised);
  void add_up_flows();
  void update_costs();

  const EquilibriumProblem& problem_;
  double target_gap_;
  std::vector<std::size_t> first_origins_;  // of each block, and the end

  std::vector<RouteSet> routes_;
  Carriageways roads_;
  Measure measure_;
  double last_gap_ = 1;
  std::vector<double> gaps_of_unfinished_balances_;  // since one last reached its tolerance
  bool has_stalled_ = false;
  std::uint64_t balance_count_ = 0;

  double tolerance_ = 0;
  IdVector<CarriagewayId, double> times_;  // a compact copy, for the searches
  std::vector<PresentCosts> costs_;        // for each class
  RouteChoices choices_;
};

}  // namespace pathmill
