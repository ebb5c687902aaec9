#include "kernels/roads/equilibrium/route_choices.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <utility>

#include "kernels/roads/equilibrium/joint_step.hpp"

namespace pathmill {

void RouteChoices::clear() {
  choices_.clear();
  stretches_.clear();
  roads_.clear();
}

void RouteChoices::add(RouteSet& set, double time_factor, double car_units) {
  std::vector<UsedRoute>& routes = set.routes;
  for (std::size_t first = 0, last = 0; first < routes.size(); first = ++last) {
    while (last + 1 < routes.size() && routes[last + 1].pair == routes[first].pair) ++last;
    // The last route was the cheapest, so every choice of a pair with very many routes includes it.
    for (std::size_t start = first; start < last; start += most_routes - 1) {
      const auto count = static_cast<std::uint32_t>(std::min(most_routes, last - start + 1));
      add_choice(set, {&routes[start], &routes[last], stretches_.size(), roads_.size(), count, 0, time_factor,
                       car_units});
    }
  }
}

void RouteChoices::add_choice(const RouteSet& set, Choice choice) {
  std::array<std::span<const CarriagewayId>, most_routes> steps;
  const std::span<std::span<const CarriagewayId>> all(steps.data(), choice.route_count);
  for (std::size_t at = 0; at < all.size(); ++at) all[at] = set.steps_of(choice.route(at));
  auto shared = all[0].size();
  for (const auto other : all.subspan(1))
    shared = static_cast<std::size_t>(std::mismatch(all[0].begin(),
                                                    all[0].begin() + static_cast<std::ptrdiff_t>(shared),
                                                    other.begin(), other.end())
                                          .first -
                                      all[0].begin());
  for (auto& one : all) one = one.subspan(shared);
  shared = all[0].size();
  for (const auto other : all.subspan(1))
    shared = static_cast<std::size_t>(std::mismatch(all[0].rbegin(),
                                                    all[0].rbegin() + static_cast<std::ptrdiff_t>(shared),
                                                    other.rbegin(), other.rend())
                                          .first -
                                      all[0].rbegin());
  for (auto& one : all) one = one.first(one.size() - shared);

  differing_.clear();
  for (std::size_t at = 0; at < all.size(); ++at) {
    const RouteMask own = RouteMask{1} << at;
    for (const CarriagewayId road : all[at]) {
      // Turn rules can lead a route along one road twice.
      if ((uses_[road] & own) != 0) differing_.emplace_back(own, road);
      uses_[road] |= own;
    }
  }
  const RouteMask every = ~RouteMask{0} >> (most_routes - all.size());
  for (const auto one : all) {
    for (const CarriagewayId road : one) {
      const RouteMask routes = std::exchange(uses_[road], 0);
      if (routes != 0 && routes != every) differing_.emplace_back(routes, road);
    }
  }
  for (const auto& [routes, road] : differing_) {
    if (stretches_.size() == choice.first_stretch || stretches_.back().routes != routes)
      stretches_.push_back({routes, 0});
    ++stretches_.back().road_count;
    roads_.push_back(road);
  }
  choice.stretch_count = static_cast<std::uint32_t>(stretches_.size() - choice.first_stretch);
  states_.resize(std::max<std::size_t>(states_.size(), choice.stretch_count));
  choices_.push_back(choice);
}

double RouteChoices::visit(const Choice& choice, Carriageways& roads, double negligible) {
  const Stretch* const stretches = stretches_.data() + choice.first_stretch;
  std::array<double, most_routes> costs;  // NOLINT(cppcoreguidelines-pro-type-member-init): filled as needed
  for (std::size_t at = 0; at < choice.route_count; ++at) costs[at] = choice.route(at).fixed_cost;
  const CarriagewayId* road = roads_.data() + choice.first_road;
  for (std::size_t at = 0; at < choice.stretch_count; ++at) {
    double time = 0;
    double slope = 0;
    for (const CarriagewayId* const end = road + stretches[at].road_count; road != end; ++road) {
      time += roads[*road].time();
      slope += roads[*road].slope();
    }
    states_[at] = {choice.time_factor * time, choice.time_factor * choice.car_units * slope, 0};
    for (RouteMask rest = stretches[at].routes; rest != 0; rest &= rest - 1)
      costs[static_cast<std::size_t>(std::countr_zero(rest))] += states_[at].cost;
  }
  const auto cheapest = static_cast<std::size_t>(
      std::min_element(costs.begin(), costs.begin() + choice.route_count) - costs.begin());
  double excess = 0;
  for (std::size_t at = 0; at < choice.route_count; ++at)
    excess += choice.route(at).trips * (costs[at] - costs[cheapest]);
  if (excess <= negligible) return excess;

  for (std::size_t dearer = 0; dearer < choice.route_count; ++dearer) {
    double& trips = choice.route(dearer).trips;
    if (dearer == cheapest || trips == 0) continue;
    const auto gain_of = [&](std::size_t at) {
      return static_cast<int>(stretches[at].routes >> cheapest & 1) -
             static_cast<int>(stretches[at].routes >> dearer & 1);
    };
    double difference = costs[dearer] - costs[cheapest];
    double slope = 0;
    for (std::size_t at = 0; at < choice.stretch_count; ++at) {
      const int gain = gain_of(at);
      difference -= gain * states_[at].slope * states_[at].shift;  // the steps before this one
      slope += gain * gain * states_[at].slope;
    }
    if (difference <= 0) continue;
    const double shift = difference < trips * slope ? difference / slope : trips;
    trips -= shift;
    choice.route(cheapest).trips += shift;
    for (std::size_t at = 0; at < choice.stretch_count; ++at) states_[at].shift += gain_of(at) * shift;
  }
  road = roads_.data() + choice.first_road;
  for (std::size_t at = 0; at < choice.stretch_count; road += stretches[at++].road_count) {
    const double flow = states_[at].shift * choice.car_units;
    for (std::size_t step = 0; flow != 0 && step < stretches[at].road_count; ++step)
      roads[road[step]].set_flow(roads[road[step]].flow() + flow);
  }
  return excess;
}

void RouteChoices::take_joint_step(Carriageways& roads) const {
  JointStep step(roads);
  std::array<std::vector<CarriagewayId>, 2> own_roads;  // of a route, and of the main one
  for (const Choice& choice : choices_) {
    // A full choice may share its last route with another.
    if (choice.time_factor == 0 || choice.route_count == most_routes) continue;
    std::size_t main = 0;
    for (std::size_t at = 1; at < choice.route_count; ++at)
      main = choice.route(at).trips > choice.route(main).trips ? at : main;
    const double spare_trips = choice.route(main).trips / (choice.route_count - 1);
    for (std::size_t at = 0; at < choice.route_count; ++at) {
      if (at == main || choice.route(at).trips == 0) continue;
      for (std::vector<CarriagewayId>& own : own_roads) own.clear();
      const CarriagewayId* road = roads_.data() + choice.first_road;
      for (const auto [routes, road_count] :
           std::span(stretches_).subspan(choice.first_stretch, choice.stretch_count)) {
        std::vector<CarriagewayId>& own = own_roads[routes >> main & 1];
        if ((routes >> main & 1) != (routes >> at & 1)) own.insert(own.end(), road, road + road_count);
        road += road_count;
      }
      step.add({&choice.route(at), &choice.route(main), spare_trips, choice.time_factor, choice.car_units},
               own_roads[0], own_roads[1]);
    }
  }
  step.take();
}

bool RouteChoices::balance(Carriageways& roads, double tolerance, bool takes_joint_steps) {
  constexpr int most_passes = 10;
  constexpr int passes_over_the_worst = 6;
  std::vector<double> excesses(choices_.size());
  std::vector<std::uint32_t> worst;
  const double negligible = 0.1 * tolerance / static_cast<double>(choices_.size() + 1);
  for (int round = 0; round < most_passes; ++round) {
    if (takes_joint_steps && (round == 3 || round == 6)) take_joint_step(roads);
    double total = 0;
    for (std::size_t at = 0; at < choices_.size(); ++at)
      total += excesses[at] = visit(choices_[at], roads, negligible);
    if (total <= tolerance) return true;
    worst.clear();
    for (std::uint32_t at = 0; at < choices_.size(); ++at) {
      if (excesses[at] * static_cast<double>(choices_.size()) > total / 2) worst.push_back(at);
    }
    for (int pass = 0; pass < passes_over_the_worst; ++pass) {
      double left = 0;
      for (const std::uint32_t at : worst) left += visit(choices_[at], roads, negligible);
      if (left <= tolerance / 2) break;
    }
  }
  return false;
}

}  // namespace pathmill
