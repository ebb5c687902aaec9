#include "jobs/roads/equilibrium/equilibrium_job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "jobs/roads/view/edge_values.hpp"

namespace pathmill {

// With the clock followed, a turn that takes time is a row of its own, so a road's row has just its own time.
EquilibriumJob::EquilibriumJob(const Network& network, const EdgeDelays& delays,
                               std::vector<TrafficClass> classes, const std::vector<ZoneTrips>& trips,
                               bool is_cost_the_time, double target_gap, const ArrayStore& shape)
    : roads_(network, {}, Clock::followed, UTurnScope::everywhere),
      classes_(std::move(classes)),
      is_cost_the_time_(is_cost_the_time) {
  lay_out_rows(network);
  if (shape.arrays().contains("shape/left_out")) leave_out_hierarchy(store_);
  problem_.topology = topology_of(directed_, store_);
  problem_.hierarchy = hierarchy_of(problem_.topology, store_);
  for (const VolumeDelay& delay : delays.of_edge)
    problem_.delays.insert(problem_.delays.end(), network.edges.value().directed ? 1 : 2, delay);
  for (const TrafficClass& given : classes_) problem_.classes.push_back(user_class(given));
  for (const ZoneTrips& from_one : trips) {
    OriginTrips& own = problem_.demand.emplace_back(OriginTrips{from_one.traffic_class, from_one.origin, {}});
    own.pairs.reserve(from_one.to.size());
    for (const auto& [destination, weight] : from_one.to)
      own.pairs.push_back({problem_.topology.arrival(destination), weight});
  }
  solver_.emplace(problem_, target_gap);
}

void EquilibriumJob::lay_out_rows(const Network& plain) {
  const Network& drivable = roads_.with_all_edges();
  const EdgeTable& rows = drivable.edges.value();
  const EdgeTable& edges = plain.edges.value();
  directed_.vertex_count = drivable.vertex_count;
  directed_.vertices.through = drivable.vertices.through;
  directed_.derivation = drivable.derivation;
  EdgeTable& own = directed_.edges.emplace();
  const auto add = [&](RowId row, VertexId tail, VertexId head) {
    own.source.push_back(tail);
    own.target.push_back(head);
    own.cost.push_back(rows.cost[row]);
    own.time.push_back(rows.time[row]);
    drivable_row_.push_back(row);
    const RowId road = drivable.road_of(row);
    problem_.carriageway_of.push_back(
        drivable.is_turn(row)
            ? no_id<CarriagewayId>
            : carriageway_of(edges, road, drivable.junction_of(head) != edges.target[road]));
  };
  for (const RowId row : rows.source.ids()) {
    add(row, rows.source[row], rows.target[row]);
    if (!rows.directed) add(row, rows.target[row], rows.source[row]);
  }
}

UserClass EquilibriumJob::user_class(const TrafficClass& given) const {
  MatrixViewOptions filter = given.view;
  filter.sum.clear();
  const RoadView view(roads_, filter.spec(roads_));
  const EdgeTable& rows = view.network().edges.value();
  const ColumnSum sum = parse_sum(given.view.sum.empty() ? "time" : given.view.sum);
  const IdVector<RowId, double> fixed = sum_by_edge(view.network(), sum.without("time"));
  const double cost_factor = is_cost_the_time_ ? sum.factor_of("cost") : 0;
  UserClass users{given.car_units, sum.factor_of("time") + cost_factor, {}};
  for (const RowId own : drivable_row_.ids()) {
    const RowId row = drivable_row_[own];
    const CarriagewayId road = problem_.carriageway_of[own];
    const double without_flow =
        fixed[row] + (road == no_id<CarriagewayId> ? sum.factor_of("time") * rows.time[row].value
                                                   : -cost_factor * problem_.delays[road].free_time);
    users.fixed_cost.push_back(rows.is_open(row) ? without_flow : HUGE_VAL);
  }
  return users;
}

ArrayStore EquilibriumJob::shape() const {
  ArrayStore shape;
  share_shape(store_, shape);
  return shape;
}

std::optional<double> EquilibriumJob::fixed_cost_along(std::size_t origin, std::size_t pair,
                                                       std::span<const CarriagewayId> steps) const {
  const OriginTrips& trips = problem_.demand[origin];
  const Adjacency& in = problem_.topology.in;
  const IdVector<RowId, double>& fixed = problem_.classes[trips.user_class].fixed_cost;
  // Under turn rules one carriageway is several rows, so the walk may be at several vertices.
  using Places = std::vector<std::pair<VertexId, double>>;
  const auto step_back = [&](const Places& from, CarriagewayId road, Places& to) {
    // NOLINTNEXTLINE(modernize-loop-convert): `to` may be `from`, and grow
    for (std::size_t at = 0; at < from.size(); ++at) {
      const auto [vertex, cost] = from[at];
      for (const ArcId arc : in.arcs(vertex)) {
        if (problem_.carriageway_of[in.row[arc]] != road || !std::isfinite(fixed[in.row[arc]])) continue;
        const std::pair reached{in.head[arc], cost + fixed[in.row[arc]]};
        const auto is_as_good = [&](const auto& place) {
          return place.first == reached.first && place.second <= reached.second;
        };
        if (std::none_of(to.begin(), to.end(), is_as_good)) to.push_back(reached);
      }
    }
  };
  Places here{{trips.pairs[pair].arrival, 0}};
  Places next;
  const bool has_turns = roads_.split() != nullptr;
  for (const CarriagewayId road : steps) {
    if (has_turns) step_back(here, no_id<CarriagewayId>, here);
    next.clear();
    step_back(here, road, next);
    std::swap(here, next);
  }
  if (has_turns) step_back(here, no_id<CarriagewayId>, here);
  std::optional<double> least;
  for (const auto& [vertex, cost] : here) {
    if (vertex == trips.origin) least = std::min(cost, least.value_or(cost));
  }
  return least;
}

Network EquilibriumJob::congested_network(std::size_t traffic_class) const {
  const UserClass& users = problem_.classes[traffic_class];
  Network network = directed_;
  EdgeTable& edges = network.edges.value();
  for (const RowId row : edges.source.ids()) {
    const CarriagewayId road = problem_.carriageway_of[row];
    const double time = road == no_id<CarriagewayId> ? 0 : solver().carriageways()[road].time();
    if (road != no_id<CarriagewayId>) edges.time[row] = {time};
    edges.cost[row] = {users.fixed_cost[row] + users.time_factor * time};
  }
  return network;
}

IdVector<RowId, double> EquilibriumJob::own_costs(std::size_t traffic_class) const {
  const EdgeTable& edges = directed_.edges.value();
  IdVector<RowId, double> costs;
  for (const RowId row : edges.source.ids()) {
    const CarriagewayId road = problem_.carriageway_of[row];
    const double delay = is_cost_the_time_ && road != no_id<CarriagewayId>
                             ? solver().carriageways()[road].time() - problem_.delays[road].free_time
                             : 0;
    costs.push_back(
        std::isfinite(problem_.classes[traffic_class].fixed_cost[row]) ? edges.cost[row].value + delay : 0);
  }
  return costs;
}

std::string fault_of_weights(const std::string& sum) {
  if (sum.empty() || parse_sum(sum).factor_of("time") >= 0) return {};
  return fmt::format("--minimise '{}' makes a slower edge cheaper. Give `time` a factor of at least 0.", sum);
}

}  // namespace pathmill
