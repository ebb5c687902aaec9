#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <vector>

#include "kernels/base/dijkstra.hpp"
#include "kernels/generate/roads.hpp"
#include "kernels/model/support/random.hpp"
#include "kernels/roads/hierarchy/exact_metric.hpp"
#include "kernels/roads/hierarchy/lane_distances.hpp"

namespace pathmill {
namespace {

struct Prepared {
  explicit Prepared(const Network& network)
      : topology(topology_of(network, store)),
        weights(weights_of(network.edges.value(), store)),
        hierarchy(hierarchy_of(topology, store).value()) {}

  LaneMetric lanes(InstructionSet instructions) const {
    const auto weigh = [&](RowId row, Lanes& lengths) {
      lengths.fill(static_cast<std::uint32_t>(weights.totals[row].cost.value));
      lengths.values[5] = static_cast<std::uint32_t>(weights.totals[row].time.value);
    };
    LaneWorkspace workspace;
    return customise_lanes(hierarchy, topology, weigh, instructions, workspace);
  }

  ArrayStore store;
  Topology topology;
  EdgeWeights weights;
  Hierarchy hierarchy;
};

ArrayStore prepare_with(int threads, const Network& network, InstructionSet instructions) {
  const int before = omp_get_max_threads();
  omp_set_num_threads(threads);
  Prepared all(network);
  all.store.find_or_build("lanes", [&] { return all.lanes(instructions); });
  const ParetoCore core = all.store.find_or_build(
      "core", [&] { return build_pareto_core(all.hierarchy, all.topology, all.weights); });
  all.store.find_or_build("exact",
                          [&] { return build_exact_metric(core, ShortestShortcuts(core), Objective::time); });
  omp_set_num_threads(before);
  return all.store;
}

TEST(Hierarchy, IsTheSameForAnyThreadsAndInstructions) {
  const Network network = generate_roads({.vertex_count = 40'000}, 5);
  const ArrayStore one = prepare_with(1, network, InstructionSet::portable);
  const ArrayStore three = prepare_with(3, network, best_instruction_set());
  ASSERT_GT(one.arrays().size(), 30U);
  for (const auto& [name, array] : one.arrays()) {
    const auto other = three.arrays().at(name).bytes;
    EXPECT_TRUE(std::equal(array.bytes.begin(), array.bytes.end(), other.begin(), other.end())) << name;
  }
}

TEST(Hierarchy, RoadsGetFewLinksAndAShallowTree) {
  const Network network = generate_roads({.vertex_count = 40'000}, 6);
  const Hierarchy hierarchy = Prepared(network).hierarchy;
  EXPECT_LT(hierarchy.link_count(), 2 * network.edges.value().size());
  EXPECT_LT(hierarchy.height(), 200U);
}

TEST(Hierarchy, HasTheLinksThatEliminatingItsRanksGives) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Network network;
    network.vertex_count = 1 + random.below(60);
    EdgeTable& edges = network.edges.emplace();
    for (std::size_t count = random.below(3 * network.vertex_count); count > 0; --count) {
      edges.source.push_back(id_at<VertexId>(random.below(network.vertex_count)));
      edges.target.push_back(id_at<VertexId>(random.below(network.vertex_count)));
      edges.cost.push_back({1});
      edges.time.push_back({1});
    }
    const Hierarchy hierarchy = Prepared(network).hierarchy;
    IdVector<Rank, std::set<Rank>> higher(hierarchy.size());
    for (const RowId row : edges.source.ids()) {
      const auto [lower, upper] =
          std::minmax(hierarchy.rank[edges.source[row]], hierarchy.rank[edges.target[row]]);
      if (lower != upper) higher[lower].insert(upper);
    }
    for (const Rank rank : higher.ids()) {
      for (const Rank one : higher[rank])
        higher[one].insert(higher[rank].upper_bound(one), higher[rank].end());
      std::vector<Rank> linked;
      for (const LinkId link : hierarchy.links(rank)) linked.push_back(hierarchy.upper[link]);
      ASSERT_EQ(linked, std::vector(higher[rank].begin(), higher[rank].end()));
    }
  }
}

TEST(Hierarchy, PutsAHubOnTopAndStaysShallow) {
  Network network = generate_roads({.vertex_count = 40'000}, 6);
  EdgeTable& edges = network.edges.value();
  const auto hub = id_at<VertexId>(network.vertex_count++);
  network.vertices = {};
  Random random(6);
  for (int connector = 0; connector < 1000; ++connector) {
    edges.source.push_back(hub);
    edges.target.push_back(id_at<VertexId>(random.below(index_of(hub))));
    edges.cost.push_back({1});
    edges.time.push_back({1});
  }
  const Hierarchy hierarchy = Prepared(network).hierarchy;
  EXPECT_EQ(hierarchy.depth[hierarchy.rank[hub]], Depth{0});
  EXPECT_LT(hierarchy.height(), 200U);
}

TEST(LaneDistances, EqualDijkstraInBothDirections) {
  const Prepared all(generate_roads({.vertex_count = 5000, .has_unrelated_costs = true}, 7));
  Dijkstra dijkstra(all.topology, all.weights);
  Random random(7);
  for (const InstructionSet instructions : {InstructionSet::portable, best_instruction_set()}) {
    const LaneMetric metric = all.lanes(instructions);
    for (const auto direction :
         {LaneDistances::Direction::to_anchor, LaneDistances::Direction::from_anchor}) {
      LaneDistances distances(all.hierarchy, metric, instructions, direction);
      for (const Objective objective : {Objective::cost, Objective::time}) {
        const auto anchor = id_at<VertexId>(random.below(5000));
        distances.set_anchor(anchor);
        dijkstra.reset(direction == LaneDistances::Direction::to_anchor ? all.topology.in : all.topology.out,
                       objective);
        dijkstra.add_source(anchor);
        while (!dijkstra.is_exhausted()) dijkstra.settle_next();
        for (const VertexId vertex : IdRange<VertexId>(5000)) {
          ASSERT_EQ(distances.at(vertex)[objective == Objective::cost ? 0 : 5],
                    dijkstra.length(vertex).first);
        }
      }
    }
  }
}

}  // namespace
}  // namespace pathmill
