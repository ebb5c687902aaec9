#include "kernels/roads/limits/limit_search.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <functional>

#include "kernels/base/master_problem.hpp"
#include "tests/oracles/fronts.hpp"

namespace pathmill {
namespace {

constexpr double unlimited = Cost::infinite().value;

// Rungs of parallel and crossing edges, whose weights work against each other. Many routes are
// Pareto-optimal, and the Lagrangian bound leaves a gap.
Network ladder(Random& random) {
  Network network;
  network.vertex_count = 8;
  EdgeTable& edges = network.edges.emplace();
  const std::array<std::size_t, 8> along{0, 2, 3, 4, 5, 6, 7, 1};
  for (std::size_t step = 0; step + 1 < along.size(); ++step) {
    for (std::size_t count = 2 + random.below(2); count > 0; --count) {
      edges.source.push_back(id_at<VertexId>(along[step]));
      edges.target.push_back(
          id_at<VertexId>(along[std::min(step + 1 + random.below(5) / 4, along.size() - 1)]));
      edges.cost.push_back({static_cast<double>(random.below(40))});
      edges.time.push_back({45 - edges.cost.back().value + static_cast<double>(random.below(9))});
    }
  }
  return network;
}

struct LimitCase {
  explicit LimitCase(Random& random)
      : network(random.chance(0.3) ? ladder(random) : oracle::random_route_case(random).network),
        topology(topology_of(network, store)),
        weights(weights_of(network.edges.value(), store)) {
    for (std::size_t count = 1 + random.below(max_core_columns); count > 0; --count) {
      IdVector<RowId, double> values(weights.totals.size());
      const std::uint64_t range = random.chance(0.4) ? 2 : 50;
      for (double& value : values)
        value = random.chance(0.02) ? unlimited : static_cast<double>(random.below(range));
      columns.push_back(tick_column(network.edges.value(), values));
    }
    for (const auto& rows : oracle::every_route(network, VertexId{0}, VertexId{1}))
      routes.push_back(totals_of(rows));
    std::sort(routes.begin(), routes.end());
  }

  Resources totals_of(const std::vector<RowId>& rows) const {
    Resources totals(first_column_resource + columns.size(), 0);
    for (const RowId row : rows) {
      totals[cost_resource] += weights.totals[row].cost.value;
      totals[time_resource] += weights.totals[row].time.value;
      for (std::size_t column = 0; column < columns.size(); ++column)
        totals[first_column_resource + column] += columns[column].ticks[row];
    }
    return totals;
  }

  // Each is met exactly by some route, or just missed.
  Resources random_limits(Random& random) const {
    Resources limits = routes[random.below(routes.size())];
    for (std::size_t resource = 0; resource < limits.size(); ++resource) {
      if (random.chance(0.3)) limits[resource] = routes[random.below(routes.size())][resource];
      if (random.chance(0.1)) limits[resource] = std::max(0.0, limits[resource] - 1);
      if (resource == cost_resource || random.chance(0.2)) limits[resource] = unlimited;
    }
    return limits;
  }

  Network network;
  ArrayStore store;
  Topology topology;
  EdgeWeights weights;
  std::vector<TickColumn> columns;
  std::vector<Resources> routes;  // by cost, and then by time
};

bool is_within(const Resources& totals, const Resources& limits) {
  return std::equal(totals.begin(), totals.end(), limits.begin(), std::less_equal<>());
}

void expect_best_route(const LimitCase& made, LimitSearch& search, Random& random) {
  const Ends ends{VertexId{0}, made.topology.arrival(VertexId{1})};
  Allowance allowance({.effort = random.chance(0.2) ? random.below(400) : Limits{}.effort});
  const std::optional<Totals> fastest = search.start(ends, allowance);
  if (allowance.is_halted()) return;
  ASSERT_EQ(fastest.has_value(), !made.routes.empty());
  if (!fastest) return;
  for (const Resources& route : made.routes) ASSERT_LE(fastest->time.value, route[time_resource]);

  const Resources limits = made.random_limits(random);
  const double epsilon = random.chance(0.3) ? 0.2 : 0;
  const BudgetFinding found = search.solve(limits, epsilon, allowance);
  const auto best = std::find_if(made.routes.begin(), made.routes.end(),
                                 [&](const Resources& route) { return is_within(route, limits); });
  ASSERT_TRUE(found.is_decided || allowance.is_halted());
  ASSERT_TRUE(best != made.routes.end() || !found.route);
  if (best == made.routes.end()) return;
  ASSERT_LE(found.lower_bound.value, (*best)[cost_resource]);
  if (found.route) {
    const Resources walked = made.totals_of(found.route->rows);
    ASSERT_TRUE(is_within(walked, limits));
    ASSERT_EQ(found.route->totals, (Totals{{walked[cost_resource]}, {walked[time_resource]}}));
  }
  if (!found.is_decided) return;
  const Totals totals = found.route.value().totals;
  ASSERT_LE(totals.cost.value, (1 + epsilon) * found.lower_bound.value);
  if (epsilon > 0) return;
  ASSERT_EQ(totals, (Totals{{(*best)[cost_resource]}, {(*best)[time_resource]}}));
}

// With the usual cell size a small graph has no core, so this tries every size.
TEST(LimitSearch, AgreesWithEveryRouteOnTheNetworkAndOnAnyCore) {
  for (std::uint64_t seed = 0; seed < 4000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    LimitCase made(random);
    const EliminationTree hierarchy = elimination_tree_of(made.topology, made.store).value();
    const InstructionSet instructions = seed % 2 == 0 ? InstructionSet::portable : best_instruction_set();
    const ResourceCore core = build_resource_core(hierarchy, made.topology, made.weights, made.columns,
                                                  instructions, static_cast<std::uint32_t>(random.below(6)));
    LimitSearch plain(made.topology, made.weights, made.columns);
    LimitSearch on_core(hierarchy, core, made.weights, made.columns.size(), instructions);
    for (int repeat = 0; repeat < 4; ++repeat) {
      expect_best_route(made, plain, random);
      expect_best_route(made, on_core, random);
    }
  }
}

TEST(MasterProblem, PricesTimeAtTheSlopeBetweenTheRoutesAroundTheLimit) {
  const std::vector<Resources> routes{{10, 30, 1}, {16, 18, 1}, {40, 10, 1}};
  const MasterSolution solution = solve_master_problem(routes, {unlimited, 20, 5}, 8);
  EXPECT_TRUE(solution.keeps_limits);
  EXPECT_NEAR(solution.multipliers[time_resource], 0.5, 1e-9);
  EXPECT_EQ(solution.multipliers[first_column_resource], 0);
  EXPECT_FALSE(solve_master_problem(routes, {unlimited, 9, 5}, 8).keeps_limits);
}

}  // namespace
}  // namespace pathmill
