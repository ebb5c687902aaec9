// What an equilibrium means on a user's network: it turns the edges, turn rules and classes into the kernel's
// problem, and the solution back into flows and congested networks.
#pragma once

#include <string>
#include <vector>

#include "jobs/roads/equilibrium/volume_delays.hpp"
#include "jobs/roads/view/road_view.hpp"
#include "kernels/roads/equilibrium/equilibrium.hpp"

namespace pathmill {

struct TrafficClass {
  std::string name = {};
  double car_units = 1;
  MatrixViewOptions view = {};  // without a sum, its travellers weigh the time alone
};

struct ZoneTrips {
  std::size_t traffic_class;
  VertexId origin;
  std::vector<std::pair<VertexId, double>> to;  // distinct, and none of them the origin
};

// An edge has a carriageway for each direction in which it may be driven.
inline CarriagewayId carriageway_of(const EdgeTable& edges, RowId row, bool is_backward) {
  return id_at<CarriagewayId>(edges.directed ? index_of(row) : 2 * index_of(row) + (is_backward ? 1 : 0));
}

class EquilibriumJob {
 public:
  // Borrows the network. The trips are sorted by class. If `is_cost_the_time`, the network has one weight, so
  // a class that weighs the cost meets the congestion too.
  EquilibriumJob(const Network& network, const EdgeDelays& delays, std::vector<TrafficClass> classes,
                 const std::vector<ZoneTrips>& trips, bool is_cost_the_time, double target_gap,
                 const ArrayStore& shape);
  EquilibriumJob(const EquilibriumJob&) = delete;
  EquilibriumJob& operator=(const EquilibriumJob&) = delete;

  const EquilibriumProblem& problem() const { return problem_; }
  Equilibrium& solver() { return solver_.value(); }
  const Equilibrium& solver() const { return solver_.value(); }
  ArrayStore shape() const;  // the structures that suit congested_network()

  // The part of a route's cost that no flow changes. Nothing if the class cannot drive these carriageways,
  // which are listed backward, from that origin to that pair's destination.
  std::optional<double> fixed_cost_along(std::size_t origin, std::size_t pair,
                                         std::span<const CarriagewayId> steps) const;

  // A directed network without turn rules, in which zones keep their ids. Its times are the congested ones,
  // and its costs what the class weighs.
  Network congested_network(std::size_t traffic_class) const;
  // The edges' own costs, for each row of that network.
  IdVector<RowId, double> own_costs(std::size_t traffic_class) const;

 private:
  void lay_out_rows(const Network& plain);
  UserClass user_class(const TrafficClass& given) const;

  DrivableNetwork roads_;
  std::vector<TrafficClass> classes_;
  bool is_cost_the_time_;
  Network directed_;
  IdVector<RowId, RowId> drivable_row_;  // of each of its rows
  ArrayStore store_;
  EquilibriumProblem problem_;
  std::optional<Equilibrium> solver_;
};

// Why a class cannot weigh this sum, or nothing.
std::string fault_of_weights(const std::string& sum);

}  // namespace pathmill
