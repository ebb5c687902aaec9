#include "kernels/base/distance_search.hpp"

#include <gtest/gtest.h>

#include <map>

#include "kernels/base/radix_queue.hpp"
#include "kernels/base/subgraph.hpp"
#include "kernels/model/support/random.hpp"

namespace pathmill {
namespace {

// Weights of 0, of very different sizes, and closed arcs, so that every part of the queue is used.
struct WeightedArcs {
  explicit WeightedArcs(Random& random) : size(2 + random.below(60)) {
    const std::size_t sort = random.below(4);
    for (const LocalVertex tail : IdRange<LocalVertex>(size)) {
      for (std::size_t count = random.below(5); count > 0; --count) {
        const std::size_t near = (index_of(tail) + size - 1 - random.below(2)) % size;
        arcs.push_back({tail, id_at<LocalVertex>(sort == 0 ? near : random.below(size)), 0});
        const double usual =
            sort == 1 ? std::ldexp(1.0, static_cast<int>(random.below(70))) : random.between(0, 9);
        weights.push_back(random.chance(0.05)                    ? DistanceSearch::unreached
                          : random.chance(sort == 2 ? 0.7 : 0.1) ? 0
                                                                 : usual);
      }
    }
  }

  std::vector<double> by_bellman_ford() const {
    std::vector<double> distances(size, DistanceSearch::unreached);
    distances[index_of(local_target)] = 0;
    for (std::size_t round = 0; round < size; ++round) {
      for (std::size_t arc = 0; arc < arcs.size(); ++arc) {
        double& known = distances[index_of(arcs[arc].tail)];
        known = std::min(known, distances[index_of(arcs[arc].head)] + weights[arc]);
      }
    }
    return distances;
  }

  // As a DistanceSearch takes them, backward.
  using Vertex = LocalVertex;
  std::size_t count(LocalVertex /*head*/) const { return arcs.size(); }
  void prefetch(LocalVertex /*head*/) const {}
  void scan(LocalVertex head, double distance, const auto& offer) const {
    for (std::size_t arc = 0; arc < arcs.size(); ++arc) {
      if (arcs[arc].head == head) offer(arcs[arc].tail, distance + weights[arc]);
    }
  }

  std::size_t size;
  std::vector<Subgraph::Arc> arcs;
  std::vector<double> weights;
};

TEST(DistanceSearch, IsExactWithinItsRadiusForAnyWidthOfBuckets) {
  DistanceSearch search;  // each run finds it as the one before left it
  for (std::uint64_t seed = 0; seed < 600 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const WeightedArcs graph(random);
    const std::vector<double> expected = graph.by_bellman_ford();
    search.start(graph.size + random.below(2) * 500, std::ldexp(1.0, static_cast<int>(random.below(24)) - 12),
                 local_target);
    Allowance allowance({.effort = random.chance(0.4) ? random.below(60) : Limits{}.effort});
    while (search.scan_wave(graph, allowance)) {
    }
    for (const LocalVertex vertex : IdRange<LocalVertex>(graph.size))
      ASSERT_EQ(search.bound(vertex), std::min(expected[index_of(vertex)], search.radius()));
    ASSERT_TRUE(allowance.is_halted() || search.radius() == DistanceSearch::unreached);
  }
}

TEST(Subgraph, FindsARouteOfTheLeastWeight) {
  DistanceSearch search;
  for (std::uint64_t seed = 0; seed < 600 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const WeightedArcs made(random);
    const Subgraph graph(made.size, made.arcs);
    graph.measure_by(made.weights, search);
    ASSERT_EQ(search.distance(local_source), made.by_bellman_ford()[index_of(local_source)]);
    if (!search.is_settled(local_source)) continue;
    LocalVertex head = local_target;
    double weight = 0;
    for (std::vector<ArcId> route = graph.shortest_route(made.weights, search); !route.empty();
         route.pop_back()) {
      ASSERT_EQ(graph.arcs()[route.back()].head, head);
      head = graph.arcs()[route.back()].tail;
      weight += made.weights[index_of(route.back())];
    }
    EXPECT_EQ(head, local_source);
    EXPECT_EQ(weight, search.distance(local_source));
  }
}

TEST(RadixQueue, YieldsRisingKeysAsASortedMapDoes) {
  Random random(1);
  RadixQueue<double> queue;
  std::multimap<double, double> sorted;
  double last = 0;
  for (int step = 0; step < 20'000; ++step) {
    if (sorted.empty() || random.chance(0.55)) {
      const double key =
          last + (random.chance(0.5) ? std::floor(random.between(0, 4)) : random.between(0, 1e6));
      queue.push(key, key);
      sorted.emplace(key, key);
    } else {
      last = sorted.extract(sorted.begin()).key();
      ASSERT_EQ(queue.pop(), last);
    }
    ASSERT_EQ(queue.size(), sorted.size());
  }
}

}  // namespace
}  // namespace pathmill
