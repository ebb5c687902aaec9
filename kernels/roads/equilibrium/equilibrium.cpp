#include "kernels/roads/equilibrium/equilibrium.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pathmill {
namespace {

// Several sums at once, since one would wait for each addition.
double time_along(std::span<const CarriagewayId> steps, const IdVector<CarriagewayId, double>& times) {
  double a = 0, b = 0, c = 0, d = 0;
  std::size_t at = 0;
  for (; at + 4 <= steps.size(); at += 4) {
    a += times[steps[at]];
    b += times[steps[at + 1]];
    c += times[steps[at + 2]];
    d += times[steps[at + 3]];
  }
  for (; at < steps.size(); ++at) a += times[steps[at]];
  return (a + b) + (c + d);
}

}  // namespace

Equilibrium::Equilibrium(const EquilibriumProblem& problem, double target_gap)
    : problem_(problem),
      target_gap_(target_gap),
      routes_(problem.demand.size()),
      choices_(problem.delays.size()) {
  const std::vector<OriginTrips>& demand = problem.demand;
  for (std::size_t origin = 0; origin < demand.size(); ++origin) {
    if (origin == 0 || origin == first_origins_.back() + LeastCosts::lanes ||
        demand[origin].user_class != demand[origin - 1].user_class)
      first_origins_.push_back(origin);
  }
  first_origins_.push_back(demand.size());
  for (const VolumeDelay& delay : problem.delays) roads_.emplace_back(delay);
  for (std::size_t each = 0; each < problem.classes.size(); ++each)
    costs_.emplace_back(problem.topology, problem.hierarchy ? &*problem.hierarchy : nullptr);
  update_costs();
}

void Equilibrium::update_costs() {
  times_.resize(roads_.size());
  for (const CarriagewayId road : roads_.ids()) times_[road] = roads_[road].time();
  parallel_tasks(costs_.size(), [&](std::size_t each) {
    const UserClass& users = problem_.classes[each];
    IdVector<RowId, double> costs = users.fixed_cost;
    for (const RowId row : costs.ids()) {
      const CarriagewayId road = problem_.carriageway_of[row];
      if (road != no_id<CarriagewayId>) costs[row] += users.time_factor * times_[road];
    }
    costs_[each].set(costs);
  });
}

// Drops the routes without trips, and adds the best route where it is new. The steps of the result are only
// the new ones, which are to follow the present ones.
RouteSet Equilibrium::revised_routes(std::size_t origin, Search& search, std::size_t lane,
                                     Measure& measure) const {
  // A route that gains far less than the others lose now is not yet worth its upkeep.
  const double least_gain = std::max(4e-15, std::min(0.03 * std::max(last_gap_, target_gap_), 1e-3));
  const OriginTrips& trips = problem_.demand[origin];
  const UserClass& users = problem_.classes[trips.user_class];
  const RouteSet& known = routes_[origin];
  search.best.start(costs_[trips.user_class], search.least, lane, trips.origin);
  RouteSet revised;
  revised.routes.reserve(known.routes.size() + trips.pairs.size() / (known.routes.empty() ? 1 : 4));
  auto route = known.routes.begin();
  for (std::uint32_t pair = 0; pair < trips.pairs.size(); ++pair) {
    const double least = search.least.to(trips.pairs[pair].arrival, lane);
    double best = HUGE_VAL;
    std::size_t best_place = 0;
    for (; route != known.routes.end() && route->pair == pair; ++route) {
      if (route->trips == 0) continue;
      const double cost = route->fixed_cost + users.time_factor * time_along(known.steps_of(*route), times_);
      measure.cost += route->trips * cost;
      measure.excess += route->trips * (cost - least);
      if (cost < best) std::tie(best, best_place) = std::pair(cost, revised.routes.size());
      revised.routes.push_back(*route);
    }
    if (!std::isfinite(least)) continue;
    if (best <= least * (1 + least_gain)) {
      std::swap(revised.routes[best_place], revised.routes.back());
      continue;
    }
    const bool is_first = !std::isfinite(best);
    measure.has_loaded_trips |= is_first;
    const std::size_t first_step = revised.steps.size();
    double fixed_cost = 0;
    search.best.walk_back(trips.pairs[pair].arrival, [&](ArcId arc) {
      const RowId row = problem_.topology.in.row[arc];
      fixed_cost += users.fixed_cost[row];
      if (problem_.carriageway_of[row] != no_id<CarriagewayId>)
        revised.steps.push_back(problem_.carriageway_of[row]);
    });
    revised.routes.push_back({is_first ? trips.pairs[pair].trips : 0, fixed_cost, pair,
                              static_cast<std::uint32_t>(revised.steps.size() - first_step),
                              known.steps.size() + first_step});
  }
  return revised;
}

void Equilibrium::adopt(std::size_t origin, RouteSet revised) {
  RouteSet& known = routes_[origin];
  known.routes = std::move(revised.routes);
  if (known.steps.size() + revised.steps.size() <= known.steps.capacity()) {
    known.steps.insert(known.steps.end(), revised.steps.begin(), revised.steps.end());
    return;
  }
  // The steps of dropped routes go when the array must move anyway.
  std::size_t count = 0;
  for (const UsedRoute& route : known.routes) count += route.step_count;
  std::vector<CarriagewayId> kept;
  kept.reserve(count + count / 4);
  for (UsedRoute& route : known.routes) {
    const CarriagewayId* const first = route.first_step < known.steps.size()
                                           ? known.steps.data() + route.first_step
                                           : revised.steps.data() + (route.first_step - known.steps.size());
    route.first_step = kept.size();
    kept.insert(kept.end(), first, first + route.step_count);
  }
  known.steps = std::move(kept);
}

std::function<void()> Equilibrium::search(Search& search, std::size_t block) {
  const std::size_t first = first_origins_[block];
  std::vector<VertexId> origins;
  for (std::size_t origin = first; origin < first_origins_[block + 1]; ++origin)
    origins.push_back(problem_.demand[origin].origin);
  search.least.search(costs_[problem_.demand[first].user_class], origins);
  Measure measure;
  std::vector<RouteSet> revised;
  revised.reserve(origins.size());
  for (std::size_t lane = 0; lane < origins.size(); ++lane)
    revised.push_back(revised_routes(first + lane, search, lane, measure));
  return [this, first, measure, revised = std::move(revised)]() mutable {
    for (std::size_t lane = 0; lane < revised.size(); ++lane) adopt(first + lane, std::move(revised[lane]));
    measure_.cost += measure.cost;
    measure_.excess += measure.excess;
    measure_.has_loaded_trips |= measure.has_loaded_trips;
  };
}

std::optional<double> Equilibrium::end_searches() {
  const Measure measure = std::exchange(measure_, {});
  if (measure.has_loaded_trips) {
    add_up_flows();
    update_costs();
    return std::nullopt;
  }
  const double gap = measure.cost > 0 ? std::max(measure.excess, 0.0) / measure.cost : 0;
  // Balancing judges its own progress pair by pair, and misses what later pairs undo. So if the gap has
  // hardly fallen, it must do better.
  const double care = gap > 0.7 * last_gap_ ? 0.1 : 1;
  tolerance_ = care * std::max(0.03 * gap, 0.2 * target_gap_) * measure.cost;
  return last_gap_ = gap;
}

void Equilibrium::balance() {
  choices_.clear();
  for (std::size_t origin = 0; origin < routes_.size(); ++origin) {
    const UserClass& users = problem_.classes[problem_.demand[origin].user_class];
    choices_.add(routes_[origin], users.time_factor, users.car_units);
  }
  constexpr std::size_t patience = 4;  // iterations, in which the gap should fall to a fifth
  std::vector<double>& gaps = gaps_of_unfinished_balances_;
  has_stalled_ |= gaps.size() >= patience && last_gap_ > gaps[gaps.size() - patience] / 5;
  choices_.balance(roads_, tolerance_, has_stalled_) ? gaps.clear() : gaps.push_back(last_gap_);
  // The roads' flows are kept by adding shifts, whose rounding errors would pile up.
  constexpr std::uint64_t balances_between_sums = 8;
  if (++balance_count_ % balances_between_sums == 0) add_up_flows();
  update_costs();
}

void Equilibrium::start_from(std::vector<RouteSet> routes) {
  routes_ = std::move(routes);
  add_up_flows();
  update_costs();
}

IdVector<CarriagewayId, double> Equilibrium::trips_of_class(std::size_t user_class) const {
  IdVector<CarriagewayId, double> trips(roads_.size());
  for (std::size_t origin = 0; origin < routes_.size(); ++origin) {
    if (problem_.demand[origin].user_class != user_class) continue;
    for (const UsedRoute& route : routes_[origin].routes) {
      if (route.trips == 0) continue;
      for (const CarriagewayId road : routes_[origin].steps_of(route)) trips[road] += route.trips;
    }
  }
  return trips;
}

void Equilibrium::add_up_flows() {
  IdVector<CarriagewayId, double> flows(roads_.size());
  for (std::size_t each = 0; each < problem_.classes.size(); ++each) {
    const IdVector<CarriagewayId, double> trips = trips_of_class(each);
    for (const CarriagewayId road : flows.ids())
      flows[road] += problem_.classes[each].car_units * trips[road];
  }
  for (const CarriagewayId road : flows.ids()) roads_[road].set_flow(flows[road]);
}

}  // namespace pathmill
