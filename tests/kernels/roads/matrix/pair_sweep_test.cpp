#include "kernels/roads/matrix/pair_sweep.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "kernels/generate/roads.hpp"
#include "kernels/model/support/random.hpp"
#include "kernels/roads/hierarchy/tree_search.hpp"

namespace pathmill {
namespace {

using Triple = std::array<double, 3>;  // the objective, the other weight, and the hops
constexpr Triple no_route{HUGE_VAL, HUGE_VAL, 0};

// Bellman and Ford's method, on the rows.
std::vector<Triple> brute_force(const Network& network, VertexId source, Objective objective) {
  const EdgeTable& edges = *network.edges;
  std::vector<Triple> best(network.vertex_count, no_route);
  best[index_of(source)] = {};
  for (bool has_changed = true; std::exchange(has_changed, false);) {
    const auto drive = [&](RowId row, VertexId from, VertexId to) {
      const Triple& here = best[index_of(from)];
      if (!edges.is_open(row) || here == no_route || (from != source && !network.vertices.is_passable(from)))
        return;
      const Length step = Length::of({edges.cost[row], edges.time[row]}, objective);
      const Triple there{here[0] + step.first, here[1] + step.second, here[2] + 1};
      has_changed |= there < best[index_of(to)];
      best[index_of(to)] = std::min(best[index_of(to)], there);
    };
    for (const RowId row : edges.source.ids()) drive(row, edges.source[row], edges.target[row]);
    for (std::size_t index = edges.directed ? 0 : edges.size(); index-- > 0;) {
      const auto row = id_at<RowId>(index);
      drive(row, edges.target[row], edges.source[row]);
    }
  }
  return best;
}

// A grid with holes, a few diagonals and perhaps a rift.
template <class Weigh>
Network grid_of(Random& random, const Weigh& weigh) {
  const std::size_t width = 1 + random.below(22);
  Network network;
  network.vertex_count = width * (1 + random.below(22));
  EdgeTable& edges = network.edges.emplace();
  edges.directed = random.chance(0.7);
  const std::size_t rift = random.chance(0.3) ? width / 2 : width;
  for (std::size_t from = 0; from < network.vertex_count; ++from) {
    for (const std::size_t to : {from + 1, from + width, from + width + 1}) {
      if (to >= network.vertex_count || (from % width < rift) != (to % width < rift) ||
          to % width < from % width)
        continue;
      for (const bool is_back : {false, true}) {
        if (!random.chance(to == from + width + 1 ? 0.2 : 0.85)) continue;
        edges.source.push_back(id_at<VertexId>(is_back ? to : from));
        edges.target.push_back(id_at<VertexId>(is_back ? from : to));
        edges.cost.push_back({random.chance(0.03) ? HUGE_VAL : weigh()});
        edges.time.push_back({weigh()});
      }
    }
  }
  for (std::size_t vertex = 0; width % 3 == 0 && vertex < network.vertex_count; ++vertex)
    network.vertices.through.push_back(random.chance(0.9) ? 1 : 0);
  return network;
}

struct SweepCounts {
  std::size_t packed = 0;
  std::size_t overflowed = 0;
  std::size_t wide = 0;
  std::size_t unreachable = 0;
};

void hold_against_brute_force(const Network& network, Random& random, SweepCounts& counts) {
  ArrayStore store;
  const Topology topology = topology_of(network, store);
  const EdgeWeights weights = weights_of(*network.edges, store);
  const EliminationTree hierarchy = elimination_tree_of(topology, store).value();
  const Objective objective = random.chance(0.5) ? Objective::cost : Objective::time;
  const std::uint32_t cell_size = 1U << random.below(11);
  const ParetoCore core = random.chance(0.4)
                              ? build_core_for(objective, hierarchy, topology, weights, cell_size)
                              : build_pareto_core(hierarchy, topology, weights, cell_size);
  const ExactMetric metric = build_exact_metric(core, ShortestShortcuts(core), objective);
  const ExactHierarchy exact{hierarchy, core, metric, objective};
  std::vector<Ends> pairs;
  std::vector<Triple> expected;
  for (int sources = 0; sources < 5; ++sources) {
    const auto source = id_at<VertexId>(random.below(network.vertex_count));
    const std::vector<Triple> best = brute_force(network, source, objective);
    for (std::size_t targets = random.below(80); targets > 0; --targets) {
      const auto target = id_at<VertexId>(random.below(network.vertex_count));
      pairs.push_back({source, source == target ? source : topology.arrival(target)});
      expected.push_back(best[index_of(target)]);
    }
  }
  const auto triple_of = [&](Totals ticks, std::size_t hops) {
    const Length length = Length::of(
        {{weights.summary().cost.units(ticks.cost.value)}, {weights.summary().time.units(ticks.time.value)}},
        objective);
    return Triple{length.first, length.second, static_cast<double>(hops)};
  };
  for (const InstructionSet instructions : {InstructionSet::portable, best_instruction_set()}) {
    const PairSweep sweep(exact, instructions);
    const bool was_packed = sweep.is_packed();
    const Buffer<RouteSummary> found = sweep.solve(pairs, nullptr).value();
    ++(sweep.is_packed() ? counts.packed : was_packed ? counts.overflowed : counts.wide);
    for (std::size_t pair = 0; pair < pairs.size(); ++pair)
      ASSERT_EQ(triple_of(found[pair].totals, found[pair].hops), expected[pair]) << pair;
  }
  TreeSearch search(exact);
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    if (pairs[pair].source == pairs[pair].target) continue;
    Allowance allowance;
    const std::optional<Totals> totals = search.find(pairs[pair], allowance);
    ASSERT_EQ(totals ? triple_of(*totals, search.route().rows.size()) : no_route, expected[pair]) << pair;
    counts.unreachable += totals ? 0U : 1U;
  }
}

template <class Weigh>
SweepCounts sweep_grids(const Weigh& weigh) {
  SweepCounts counts;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    hold_against_brute_force(grid_of(random, [&] { return weigh(random, seed); }), random, counts);
  }
  EXPECT_GT(counts.unreachable, 500U);
  return counts;
}

TEST(PairSweep, TiesAndZerosGoToTheFewestHops) {
  const auto few = [](Random& random, std::uint64_t seed) {
    return static_cast<double>(random.below(1 + seed % 3));
  };
  EXPECT_GT(sweep_grids(few).packed, 100U);
}

TEST(PairSweep, AWordThatOverflowsIsSweptAgain) {
  const SweepCounts counts = sweep_grids([](Random& random, std::uint64_t seed) {
    return static_cast<double>(random.below(std::uint64_t{1} << (22 + seed % 5)));
  });
  EXPECT_GT(counts.packed, 0U);
  EXPECT_GT(counts.overflowed, 0U);
  EXPECT_GT(counts.wide, 0U);
}

// These fractions have no tick in common, yet add up exactly.
TEST(PairSweep, FractionsNeedNoWord) {
  const auto fine = [](Random& random, std::uint64_t /*seed*/) {
    return static_cast<double>(random.below(3)) * (1 + 0x1p-40);
  };
  EXPECT_GT(sweep_grids(fine).wide, 100U);
}

// Shortcuts are pruned in single precision, which cannot tell these lengths apart.
TEST(PairSweep, LengthsThatDifferInTheirLastDigitsAreToldApart) {
  sweep_grids([](Random& random, std::uint64_t seed) {
    return std::ldexp(static_cast<double>(1 + random.below(3)), static_cast<int>(20 + seed % 16)) +
           static_cast<double>(random.below(50));
  });
}

TEST(PairSweep, WeightsMayLieBeyondTheRangeOfSinglePrecision) {
  sweep_grids([](Random& random, std::uint64_t seed) {
    return std::ldexp(static_cast<double>(random.below(9)), seed % 2 == 0 ? 400 : -400);
  });
}

TEST(PairSweep, AFewLongEdgesDoNotOverflowTheNarrowTotals) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    Network road;
    road.vertex_count = 2000;
    EdgeTable& edges = road.edges.emplace();
    edges.directed = false;
    const std::size_t first_long = random.below(road.vertex_count - 6);
    for (std::size_t from = 0; from + 1 < road.vertex_count; ++from) {
      const double weight = from >= first_long && from < first_long + 5 ? 0x1p31 - 1 : 1;
      edges.source.push_back(id_at<VertexId>(from));
      edges.target.push_back(id_at<VertexId>(from + 1));
      edges.cost.push_back({seed % 2 == 0 ? weight : 1});
      edges.time.push_back({seed % 2 == 0 ? 1 : weight});
    }
    ArrayStore store;
    const Topology topology = topology_of(road, store);
    ASSERT_TRUE(
        build_pareto_core(elimination_tree_of(topology, store).value(), topology, weights_of(edges, store))
            .totals.wide.empty());
    SweepCounts counts;
    hold_against_brute_force(road, random, counts);
  }
}

TEST(PairSweep, ATallTreeTakesManyBandsAndStopsWhenAsked) {
  const Network network = generate_roads({.vertex_count = 3000}, 3);
  Random random(3);
  SweepCounts counts;
  hold_against_brute_force(network, random, counts);
  ArrayStore store;
  const Topology topology = topology_of(network, store);
  const EliminationTree hierarchy = elimination_tree_of(topology, store).value();
  EXPECT_GT(hierarchy.height(), 2 * PackedRow<16>::width);
  const ParetoCore core = build_pareto_core(hierarchy, topology, weights_of(*network.edges, store));
  const ExactMetric metric = build_exact_metric(core, ShortestShortcuts(core), Objective::cost);
  const std::atomic<bool> stop = true;
  const Ends ends{VertexId{0}, VertexId{1}};
  EXPECT_FALSE(
      PairSweep({hierarchy, core, metric, Objective::cost}, best_instruction_set()).solve({&ends, 1}, &stop));
}

}  // namespace
}  // namespace pathmill
