#include "kernels/roads/timed/timed_matrix.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/generate/profiles.hpp"
#include "kernels/generate/roads.hpp"
#include "kernels/roads/timed/model/timed_dijkstra.hpp"
#include "tests/oracles/timed_oracle.hpp"

namespace pathmill::timed {
namespace {

template <class Direction>
Totals by_plain_search(const TimedGraph& graph, Instant time, VertexId root, VertexId goal) {
  const Traffic traffic(graph.network(), time);
  TimedDijkstra<Direction> search(graph);
  Allowance allowance;
  search.start(traffic, root);
  EXPECT_TRUE(search.reach(goal, allowance));
  return {search.cost(goal), search.arrival(goal) - Direction::on_clock(traffic.start())};
}

// The nearest goals within a limit are those of the whole row, in its order.
void expect_near_pairs_of(const TimedMatrix& matrix, std::span<const VertexId> roots,
                          std::span<const VertexId> goals, MatrixRows& rows, Random& random) {
  PairLimits limits;
  const std::unique_ptr<PairSearch> search = matrix.make_pair_search(goals, limits);
  for (std::size_t row = 0; row < roots.size(); ++row) {
    const auto time_to = [&](std::size_t column) { return rows.at(MatrixRows::time_layer, row, column); };
    limits = {};
    if (random.chance(0.6)) limits.within = time_to(random.below(goals.size()));
    if (random.chance(0.6)) limits.nearest = 1 + random.below(goals.size());
    std::vector<std::pair<double, std::uint32_t>> right;
    for (std::uint32_t column = 0; column < goals.size(); ++column) {
      if (std::isfinite(time_to(column)) && time_to(column) <= limits.within * (1 + duration_tolerance))
        right.emplace_back(time_to(column), column);
    }
    std::sort(right.begin(), right.end());
    right.resize(std::min(right.size(), limits.nearest));
    const NearPairs& found = search->find(roots[row], {});
    ASSERT_EQ(found.pairs.size(), right.size());
    for (std::size_t place = 0; place < right.size(); ++place) {
      const NearPair& pair = found.pairs[place];
      ASSERT_EQ(std::pair(pair.length.first, pair.column), right[place]);
      ASSERT_EQ(pair.length.second, rows.at(MatrixRows::cost_layer, row, pair.column));
      ASSERT_EQ(found.sums[pair.first_sum], rows.at(MatrixRows::first_sum_layer, row, pair.column));
    }
  }
}

void expect_as_plain_searches(const Network& network, std::size_t place_count, const MatrixTimes& when,
                              bool may_tie, Random& random) {
  ArrayStore store;
  const TimedGraph graph(network, topology_of(network, store));
  std::vector<VertexId> origins;
  std::vector<VertexId> destinations;
  while (origins.size() < place_count) {
    origins.push_back(id_at<VertexId>(random.below(network.vertex_count)));
    destinations.push_back(graph.topology().arrival(id_at<VertexId>(random.below(network.vertex_count))));
  }
  SummedColumns summed(1);
  for (const Cost cost : network.edges->cost) summed[0].push_back(cost.value);
  const TimedMatrix matrix(network, graph.topology(), random.chance(0.8) ? &store : nullptr, when, summed);
  const std::vector<VertexId>& roots = when.are_deadlines ? destinations : origins;
  const std::vector<VertexId>& goals = when.are_deadlines ? origins : destinations;
  MatrixRows rows;
  rows.reshape(3 * when.times.size(), place_count, place_count);
  matrix.make_search(goals)->fill(roots, rows, false);
  expect_near_pairs_of(matrix, roots, goals, rows, random);
  for (std::size_t cell = 0; cell < place_count * place_count; ++cell) {
    const VertexId root = roots[cell / place_count];
    const VertexId goal = goals[cell % place_count];
    for (std::size_t time = 0; time < when.times.size(); ++time) {
      const Totals right = when.are_deadlines ? by_plain_search<Backward>(graph, when.times[time], root, goal)
                                              : by_plain_search<Forward>(graph, when.times[time], root, goal);
      const double found = rows.layer(3 * time + MatrixRows::time_layer)[cell];
      ASSERT_EQ(std::isfinite(found), right.time.is_finite());
      if (!std::isfinite(found)) continue;
      ASSERT_NEAR(found, right.time.value, 1e-9);
      if (network.cost_profiles.size() == 0) {
        ASSERT_NEAR(rows.layer(3 * time + MatrixRows::first_sum_layer)[cell],
                    rows.layer(3 * time + MatrixRows::cost_layer)[cell], 1e-6);
      }
      // Routes that wait for the same opening tie, and a search keeps only the first to come to the wait.
      if (may_tie) continue;
      ASSERT_NEAR(rows.layer(3 * time + MatrixRows::cost_layer)[cell], right.cost.value, 1e-6);
    }
  }
}

TEST(TimedMatrix, KeepsEveryFastestRouteOfAwkwardNetworks) {
  for (std::uint64_t seed = 0; seed < 2000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = timed_oracle::random_network(random);
    const auto time = [&] { return Instant{static_cast<double>(random.below(40))}; };
    expect_as_plain_searches(network, 1 + random.below(5), {{time(), time()}, seed % 2 == 0}, true, random);
  }
}

TEST(TimedMatrix, KeepsEveryFastestRouteOfRoads) {
  Random random(3);
  for (const ProfileStyle style : {ProfileStyle::rush, ProfileStyle::jagged}) {
    Network network = generate_roads({2500, false}, 1);
    add_profiles(network, {style, 10, Duration{6000}, 2});
    for (const bool are_deadlines : {false, true})
      expect_as_plain_searches(network, 10, {{{300}, {2000}, {4400}}, are_deadlines}, false, random);
    network.cost_profiles = {};
    network.edges->cost_profile.clear();
    expect_as_plain_searches(network, 10, {{{2000}}, false}, false, random);
  }
}

}  // namespace
}  // namespace pathmill::timed
