#include <gtest/gtest.h>

#include "kernels/roads/budget/budget_search.hpp"
#include "kernels/roads/budget/core_graph.hpp"
#include "kernels/roads/budget/front_search.hpp"
#include "kernels/roads/hierarchy/tree_search.hpp"
#include "tests/oracles/fronts.hpp"

namespace pathmill {
namespace {

Totals totals_of(oracle::CostAndTime point) {
  return {{static_cast<double>(point.first)}, {static_cast<double>(point.second)}};
}

// With the usual cell size a small graph has no core, so this tries every size.
TEST(ParetoCore, KeepsEveryFrontWhereverTheCoreBegins) {
  for (std::uint64_t seed = 0; seed < 6000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const oracle::RouteCase made = oracle::random_route_case(random);
    const oracle::Front expected = oracle::fronts_by_enumeration(made, VertexId{0})[1];
    if (made.divisor != 1 || expected.empty()) continue;
    ArrayStore store;
    const Topology topology = topology_of(made.network, store);
    const EdgeWeights weights = weights_of(made.network.edges.value(), store);
    const EliminationTree hierarchy = elimination_tree_of(topology, store).value();
    const ParetoCore core =
        build_pareto_core(hierarchy, topology, weights, static_cast<std::uint32_t>(random.below(5)));
    const ExactMetric metric = build_exact_metric(core, ShortestShortcuts(core), Objective::time);
    TreeSearch finder({hierarchy, core, metric, Objective::time});
    const LagrangianMetric lagrangian =
        build_lagrangian_metric(hierarchy, core, weights, finder, finder, best_instruction_set());
    const CoreArcs arcs = build_core_arcs(core);
    CoreGraph graph(hierarchy, core, arcs, lagrangian,
                    seed % 2 == 0 ? InstructionSet::portable : best_instruction_set());
    QueryGraph local(graph);

    const Ends ends{VertexId{0}, topology.arrival(VertexId{1})};
    Allowance allowance;
    ASSERT_EQ(finder.find(ends, allowance), totals_of(expected.back()));
    Totals walked;
    for (const RowId row : finder.route().rows) walked = walked + weights.totals[row];
    ASSERT_EQ(walked, totals_of(expected.back()));
    const std::vector<Route> front = FrontSearch(local).solve(ends, totals_of(expected.back()), allowance);
    ASSERT_EQ(front.size(), expected.size());
    for (std::size_t point = 0; point < front.size(); ++point) {
      const Totals totals = totals_of(expected[point]);
      EXPECT_EQ(front[point].totals, totals);
      const BudgetFinding found =
          BudgetSearch(local).solve({ends, totals.time, totals_of(expected.back())}, allowance);
      EXPECT_EQ(found.route.value().totals, totals);
    }
  }
}

}  // namespace
}  // namespace pathmill
