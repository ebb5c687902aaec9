// Moves trips between the known routes of each pair until all that are used cost about the same.
//
// The routes of a pair share most of their roads, and only the others matter. Those are grouped into
// stretches by the routes that use them. One visit to a pair adds up the time and its slope for each stretch,
// takes Newton steps from the dearer routes to the cheapest, and updates the roads. The pairs are visited in
// turn, each seeing the times that the last one left, and mostly those that are furthest from balance.
//
// Sources: Jayakrishnan, Tsai, Prashker and Rajadhyaksha, "A Faster Path-Based Algorithm for Traffic
// Assignment"; Xie, Nie and Liu, "A Greedy Path-Based Algorithm for Traffic Assignment".
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/roads/equilibrium/route_set.hpp"

namespace pathmill {

class RouteChoices {
 public:
  explicit RouteChoices(std::size_t carriageway_count) : uses_(carriageway_count) {}

  void clear();
  // Adds the pairs that have more than one route. Borrows the routes, whose trips balance() changes.
  void add(RouteSet& set, double time_factor, double car_units);

  // Stops once the cost that the trips could save on these routes is at most `tolerance`, or gains little.
  // Returns whether it got there. Joint steps are slow, and pay only where the visits stall.
  bool balance(Carriageways& roads, double tolerance, bool takes_joint_steps);

 private:
  using RouteMask = std::uint32_t;  // a bit for each route of a choice
  static constexpr std::size_t most_routes = 32;

  struct Stretch {
    RouteMask routes;
    std::uint32_t road_count;
  };
  struct Choice {
    UsedRoute* routes;
    UsedRoute* last_route;  // the pair's, which lies elsewhere if the pair makes several choices
    std::size_t first_stretch;
    std::size_t first_road;
    std::uint32_t route_count;
    std::uint32_t stretch_count;
    double time_factor;
    double car_units;

    UsedRoute& route(std::size_t at) const { return at + 1 == route_count ? *last_route : routes[at]; }
  };
  struct StretchState {
    double cost;
    double slope;  // of the cost, by the trips
    double shift;  // the trips that it gains
  };

  void add_choice(const RouteSet& set, Choice choice);
  // Returns what the choice's trips could have saved before. It moves none if that is at most `negligible`.
  double visit(const Choice& choice, Carriageways& roads, double negligible);
  void take_joint_step(Carriageways& roads) const;

  std::vector<Choice> choices_;
  std::vector<Stretch> stretches_;
  std::vector<CarriagewayId> roads_;

  // Scratch.
  IdVector<CarriagewayId, RouteMask> uses_;
  std::vector<std::pair<RouteMask, CarriagewayId>> differing_;
  std::vector<StretchState> states_;
};

}  // namespace pathmill
