#include <gtest/gtest.h>

#include "kernels/generate/profiles.hpp"
#include "kernels/generate/roads.hpp"
#include "kernels/roads/timed/latest_routes.hpp"
#include "kernels/roads/timed/potentials/preprocess.hpp"
#include "tests/oracles/timed_oracle.hpp"

namespace pathmill::timed {
namespace {

Progress random_progress(const TimedGraph& graph, Random& random, double range) {
  std::vector<ProfileId> common(1 + random.below(3));
  for (ProfileId& id : common) id = id_at<ProfileId>(random.below(graph.network().time_profiles.size()));
  std::array<Instant, lane_count> moments;
  for (Instant& moment : moments) moment = {random.between(-range, range)};
  return {graph, common, moments};
}

// Slow and steep profiles, with factors of 0, on arcs from far shorter to far longer than a step of the
// table.
Network steep_network(Random& random) {
  Network network;
  network.vertex_count = 2;
  if (random.below(2) == 0) network.period = Duration{100};
  EdgeTable& edges = network.edges.emplace();
  for (std::size_t profile = 0; profile < 4; ++profile) {
    for (double at = random.between(0, 20); at < 100; at += random.between(0.01, 40))
      network.time_profiles.points.push_back({{at}, random.below(12) == 0 ? 0 : random.between(0.5, 4)});
    network.time_profiles.first_point.push_back(network.time_profiles.points.size());
    for (const double time : {0.003, 0.05, 0.9, 17.0, 400.0}) {
      edges.source.push_back(VertexId{0});
      edges.target.push_back(VertexId{1});
      edges.cost.push_back({1});
      edges.time.push_back({time});
      edges.time_profile.push_back(id_at<ProfileId>(profile));
    }
  }
  return network;
}

TEST(Snapshots, NoArcIsLongerThanTheProgressWhileItIsCrossed) {
  double sharpest = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = steep_network(random);
    ArrayStore store;
    const TimedGraph graph(network, topology_of(network, store));
    const Progress progress = random_progress(graph, random, 150);
    for (const ArcId id : graph.arcs_from(VertexId{0})) {
      const TimedArc& arc = graph.arc(id);
      const ProfileLevels levels = progress.levels_of(network, arc.factors);
      const PerLane lengths = progress.lengths_of(arc, &levels);
      for (int trial = 0; trial < 200; ++trial) {
        const Traffic traffic(network, {random.between(-150, 250)});
        const double offset = progress.offset_of(traffic);
        const PerLane before = progress.at(traffic.start().value + offset);
        const PerLane after = progress.at(traffic.arrival(arc, traffic.start()).value + offset);
        for (std::size_t lane = 0; lane < lane_count; ++lane) {
          ASSERT_LE(lengths[lane], after[lane] - before[lane] + 1e-9);
          sharpest = std::max(sharpest, lengths[lane] / (arc.time.value * (levels.least_factor + 1)));
        }
      }
    }
  }
  EXPECT_GT(sharpest, 1.5) << "the lengths are no more than the least times";
}

void expect_as_plain_searches(const TimedGraph& graph, const Preprocessing& preprocessing,
                              std::span<const SampledTrip> trips) {
  FastestRoutes fastest(graph, preprocessing);
  LatestRoutes latest(graph, preprocessing, fastest);
  const auto expect_same = [](const Outcome& steered, const Outcome& plain) {
    ASSERT_TRUE(steered.is_proved);
    ASSERT_EQ(steered.best.has_value(), plain.best.has_value());
    if (!plain.best) return;
    ASSERT_NEAR(steered.best->arrive.value, plain.best->arrive.value, 1e-7);
    ASSERT_NEAR(steered.best->legs.front().leave.value, plain.best->legs.front().leave.value, 1e-7);
  };
  for (const SampledTrip& trip : trips) {
    const Traffic traffic(graph.network(), trip.depart);
    Allowance allowance;
    std::vector<Outcome> found;
    for (const std::size_t sharers : {std::size_t{1}, targets_worth_sharing}) {
      if (trip.is_backward) {
        latest.start(traffic, trip.target, sharers);
        found.push_back(latest.solve(trip.source, allowance));
      } else {
        fastest.start(traffic, trip.source, sharers);
        found.push_back(fastest.solve(trip.target, allowance));
      }
      // Ties may differ at the end that is not asked for.
      if (std::optional<Schedule>& best = found.back().best)
        (trip.is_backward ? best->arrive : best->legs.front().leave) = {};
    }
    expect_same(found[0], found[1]);
  }
}

TEST(Snapshots, AnyMomentsKeepTheEarliestArrivalAndTheLatestDeparture) {
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = timed_oracle::random_network(random);
    ArrayStore store;
    const TimedGraph graph(network, topology_of(network, store));
    if (network.time_profiles.size() == 0 || !(Progress::step_length(graph).value > 0)) continue;
    Preprocessing preprocessing =
        preprocess(graph, hierarchy_of(graph.topology(), store), {}, best_instruction_set());
    const Progress progress = random_progress(graph, random, 40);
    const LaneScale scale = LaneScale::for_distance(100);
    LaneWorkspace workspace;
    preprocessing.snapshots.push_back(
        {{},
         progress,
         scale,
         customise_for(graph, *preprocessing.hierarchy, progress, scale, best_instruction_set(), workspace)});
    std::vector<SampledTrip> trips;
    for (int trip = 0; trip < 20; ++trip) {
      const VertexId target = id_at<VertexId>(1 + random.below(network.vertex_count - 1));
      trips.push_back({VertexId{0},
                       graph.topology().arrival(target),
                       {std::floor(random.between(-20, 60))},
                       Instant::never(),
                       1,
                       false,
                       trip % 2 == 0});
    }
    expect_as_plain_searches(graph, preprocessing, trips);
  }
}

TEST(Snapshots, ABatchUnderRushHoursGetsThemInPlaceOfHours) {
  Network network = generate_roads({2500, false}, 1);
  add_profiles(network, {ProfileStyle::rush, 10, Duration{6000}, 2});
  ArrayStore store;
  const TimedGraph graph(network, topology_of(network, store));
  Random random(5);
  std::vector<SampledTrip> trips;
  while (trips.size() < 300) {
    const auto vertex = [&] { return id_at<VertexId>(random.below(network.vertex_count)); };
    const SampledTrip trip{vertex(), vertex(), {random.between(0, 12000)}, Instant::never(),
                           1,        false,    random.below(2) == 0};
    if (trip.source != trip.target) trips.push_back(trip);
  }
  const Preprocessing preprocessing =
      preprocess(graph, hierarchy_of(graph.topology(), store), {trips, 1e6}, best_instruction_set());
  EXPECT_FALSE(preprocessing.snapshots.empty());
  EXPECT_EQ(preprocessing.customisations.size(), 1U);
  expect_as_plain_searches(graph, preprocessing, trips);
}

}  // namespace
}  // namespace pathmill::timed
