// Moves the trips of all pairs at once, by one damped Newton step.
//
// Where a few roads are far stiffer than the rest, a pair can gain only if others make room on them, and
// visits to single pairs stall. This step sees those dependencies. It solves for all shifts by conjugate
// gradients, damps each route by how few trips it has left to give, and goes along the result while that
// lowers Beckmann's objective. In that, each class's costs count in units of time, and its trips in car
// units.
//
// Source: Bertsekas and Gafni, "Projected Newton Methods and Optimization of Multicommodity Flows".
#pragma once

#include <span>
#include <vector>

#include "kernels/roads/equilibrium/route_set.hpp"

namespace pathmill {

class JointStep {
 public:
  // A route that can take trips from its pair's main route, or give some back.
  struct Exchange {
    UsedRoute* route;  // has trips, and is in no other exchange
    UsedRoute* main_route;
    double spare_trips;  // the most that it may take; above 0
    double time_factor;  // above 0
    double car_units;
  };

  // Borrows the roads and the routes. Each route's own roads are those that the other does not use.
  explicit JointStep(Carriageways& roads) : roads_(roads), flows_(roads.size()) {}
  void add(const Exchange& exchange, std::span<const CarriagewayId> own_roads,
           std::span<const CarriagewayId> roads_of_main);
  void take();

 private:
  // In car units, from the main route to the other.
  struct Shift {
    Exchange exchange;
    std::size_t first_step, first_of_main, end_step;
    double least, most;
    double fixed_rise;  // of the objective, for each car unit
    double taken = 0;
  };

  // The values on the route's own roads, less those on the main route's.
  double difference(const Shift& shift, const auto& value_of) const;
  void set_flows(const std::vector<double>& amounts);
  std::vector<double> newton_direction();
  // Goes on to `length` times the direction, or as far as it gains. Returns whether more might gain.
  bool follow(const std::vector<double>& direction, double length);

  Carriageways& roads_;
  std::vector<Shift> shifts_;
  std::vector<CarriagewayId> steps_;
  IdVector<CarriagewayId, double> flows_;  // what some amount of each shift adds
};

}  // namespace pathmill
