#include "kernels/roads/budget/dp/cost_bounds.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "tests/oracles/fronts.hpp"

namespace pathmill {
namespace {

// Calls check(graph, least cost, Lemma 7's bounds) on random instances whose least cost is above 0.
void for_each_instance(const std::function<void(const PrunedGraph&, double, CostBounds)>& check) {
  int instances = 0;
  for (std::uint64_t seed = 0; seed < 8000; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const oracle::RouteCase made = oracle::random_route_case(random);
    const oracle::Front front = oracle::fronts_by_enumeration(made, VertexId{0})[1];
    if (made.divisor != 1 || front.empty()) continue;
    const auto [cost, time] = front[random.below(front.size())];
    if (cost == 0) continue;
    ArrayStore store;
    const Topology topology = topology_of(made.network, store);
    const EdgeWeights weights = weights_of(made.network.edges.value(), store);
    Allowance allowance;
    const BudgetQuestion question{
        {VertexId{0}, topology.arrival(VertexId{1})}, {static_cast<double>(time)}, {}};
    const PrunedGraph graph = GraphPruner(topology, weights).prune(question, allowance).value();
    check(graph, static_cast<double>(cost), find_bottleneck(graph, allowance).value().bounds);
    ++instances;
  }
  EXPECT_GT(instances, 2000);
}

void expect_bracket(CostBounds bounds, double cost, double ratio) {
  EXPECT_LE(bounds.lower.value, cost * (1 + 1e-12));
  EXPECT_GE(bounds.upper.value, cost * (1 - 1e-12));
  EXPECT_LE(bounds.upper.value, bounds.lower.value * ratio * (1 + 1e-12));
}

TEST(CostBounds, Lemma7BracketsWithinN) {
  for_each_instance([](const PrunedGraph& graph, double cost, CostBounds bounds) {
    expect_bracket(bounds, cost, static_cast<double>(graph.size()));
  });
}

TEST(CostBounds, Lemmas12And14HoldForEveryRowCount) {
  for_each_instance([](const PrunedGraph& graph, double cost, CostBounds bounds) {
    const auto n = static_cast<double>(graph.size());
    for (std::size_t count = 1; count <= graph.size(); ++count) {
      const auto rows = static_cast<double>(count);
      Allowance allowance;
      const LinearSearch found = search_linearly(graph, bounds, rows, allowance);
      expect_bracket(found.bounds, cost, (found.halvings == 0 ? 0 : 2) + 2 * n / rows);
      EXPECT_LE(found.halvings, std::ceil(std::log2(n)));
    }
  });
}

TEST(CostBounds, Lemma10BracketsWithinTwo) {
  for_each_instance([](const PrunedGraph& graph, double cost, CostBounds bounds) {
    Allowance allowance;
    expect_bracket(search_by_bisection(graph, {bounds.lower * 0.01, bounds.upper * 50}, allowance), cost, 2);
  });
}

}  // namespace
}  // namespace pathmill
