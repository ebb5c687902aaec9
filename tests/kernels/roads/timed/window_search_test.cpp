// The sharper bounds of the window search come into play only on hard trips, so these tests call for them
// directly.
#include "kernels/roads/timed/window_search.hpp"

#include <gtest/gtest.h>

#include "kernels/generate/profiles.hpp"
#include "kernels/generate/roads.hpp"
#include "kernels/roads/timed/potentials/preprocess.hpp"
#include "kernels/roads/timed/priced_search.hpp"
#include "kernels/roads/timed/two_step.hpp"
#include "tests/oracles/timed_oracle.hpp"

namespace pathmill::timed {
namespace {

// Without limits on the labels, by the search with prices.
std::optional<Outcome> improved(const TimedGraph& graph, const Preprocessing& preprocessing,
                                const Traffic& traffic, const Trip& trip, Cost lower_bound,
                                std::optional<LabelLimits> label_limits) {
  FastestRoutes fastest(graph, preprocessing);
  Allowance allowance;
  fastest.start(traffic, trip.source, 1);
  const std::optional<Schedule> first = fastest.solve(trip.target, allowance).best;
  if (!first || first->arrive > trip.deadline) return std::nullopt;
  if (!label_limits) {
    SearchSpace space(graph, preprocessing.lagrangian, fastest);
    LabelAStar a_star(graph);
    Outcome known{first, false, lower_bound};
    EXPECT_TRUE(space.open(traffic, trip, allowance));
    search_with_prices(graph, space, a_star, preprocessing.instructions, known, allowance);
    return known;
  }
  WindowSearch search(graph, preprocessing, fastest, *label_limits);
  const Outcome attempt = search.attempt(traffic, trip, allowance);
  if (attempt.is_proved) return attempt;
  return search.improve(traffic, trip, {first, false, std::max(lower_bound, attempt.lower_bound)}, allowance);
}

TEST(WindowSearch, TripBoundsKeepTheOptimumOfTheBruteForce) {
  for (std::uint64_t seed = 0; seed < 4000; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = timed_oracle::random_network(random);
    ArrayStore store;
    const TimedGraph graph(network, topology_of(network, store));
    Preprocessing preprocessing =
        preprocess(graph, hierarchy_of(graph.topology(), store), {}, best_instruction_set());
    const Instant from{random.between(-20, 30)};
    const Hours hours({{from, from + Duration{random.between(0, 40)}}}, network.period);
    LaneWorkspace workspace;
    preprocessing.customisations.insert(preprocessing.customisations.begin(),
                                        customise_for(graph, preprocessing, hours, workspace));

    const VertexId target = id_at<VertexId>(1 + random.below(network.vertex_count - 1));
    const long depart = std::lround(from.value) + static_cast<long>(random.below(8));
    const long deadline = depart + static_cast<long>(random.below(30));
    const auto best = timed_oracle::cheapest(network, VertexId{0}, target, depart, 2 * deadline);
    const Traffic traffic(network, Instant{static_cast<double>(depart)});
    const Trip trip{VertexId{0}, graph.topology().arrival(target),
                    traffic.with_tolerance(traffic.to_local(Instant{static_cast<double>(deadline)}))};
    const Cost lower_bound{best ? best->cost * random.between(0.7, 1) : 0};
    const auto expect_best = [&](const Preprocessing& used, std::optional<LabelLimits> label_limits) {
      const auto found = improved(graph, used, traffic, trip, lower_bound, label_limits);
      ASSERT_EQ(found.has_value(), best.has_value());
      if (!best) return;
      ASSERT_TRUE(found->is_proved);
      ASSERT_LE(found->lower_bound.value, with_ties({best->cost}).value);
      ASSERT_EQ(found->best->cost.value, best->cost);
      ASSERT_NEAR(traffic.to_network(found->best->arrive).value,
                  static_cast<double>(timed_oracle::whole_time(best->arrival)), 0.01);
    };
    expect_best(preprocessing, LabelLimits{random.below(2), random.below(2), random.below(6)});
    expect_best(preprocessing, std::nullopt);
    expect_best(preprocess(graph, std::nullopt, {}, InstructionSet::portable), std::nullopt);
    ASSERT_FALSE(HasFailure());
  }
}

void expect_as_two_step(const TimedGraph& graph, const Preprocessing& preprocessing,
                        std::span<const SampledTrip> trips, LabelLimits label_limits = {}) {
  FastestRoutes fastest(graph, preprocessing);
  WindowSearch search(graph, preprocessing, fastest, label_limits);
  TwoStep two_step(graph);
  EarliestArrivals plain(graph);
  for (const SampledTrip& one : trips) {
    const Traffic traffic(graph.network(), one.depart);
    Allowance allowance;
    fastest.start(traffic, one.source, 1);
    const Schedule first = fastest.solve(one.target, allowance).best.value();
    plain.start(traffic, one.source);
    ASSERT_TRUE(plain.reach(one.target, allowance));
    ASSERT_EQ(first.arrive, plain.arrival(one.target));

    const Trip trip{one.source, one.target, traffic.start() + (first.arrive - traffic.start()) * one.stretch};
    const Schedule right = two_step.solve(traffic, trip, allowance).best.value();
    Outcome attempt = search.attempt(traffic, trip, allowance);
    ASSERT_LE(attempt.lower_bound.value, with_ties(right.cost).value);
    const Outcome guessed = search.improve(traffic, trip, {first, false, right.cost * 0.9}, allowance);
    for (const Outcome& outcome : {guessed, attempt.is_proved ? attempt : guessed}) {
      ASSERT_TRUE(outcome.is_proved);
      ASSERT_NEAR(outcome.best->cost.value, right.cost.value, 1e-6);
      ASSERT_NEAR(outcome.best->arrive.value, right.arrive.value, 1e-6);
    }
  }
}

class GeneratedRoads : public testing::TestWithParam<std::tuple<ProfileStyle, bool>> {};
INSTANTIATE_TEST_SUITE_P(All, GeneratedRoads,
                         testing::Combine(testing::Values(ProfileStyle::rush, ProfileStyle::jagged),
                                          testing::Bool()));

TEST_P(GeneratedRoads, WindowSearchAgreesWithTwoStep) {
  const auto [style, has_unrelated_costs] = GetParam();
  Network network = generate_roads({2500, has_unrelated_costs}, 1);
  add_profiles(network, {style, 10, Duration{6000}, 2});
  ArrayStore store;
  const TimedGraph graph(network, topology_of(network, store));
  Random random(5);
  std::vector<SampledTrip> trips;
  while (trips.size() < 400) {
    const auto vertex = [&] { return id_at<VertexId>(random.below(network.vertex_count)); };
    const SampledTrip trip{
        vertex(), vertex(), {random.between(0, 12000)}, Instant::never(), random.between(1.001, 1.5), true};
    if (trip.source != trip.target) trips.push_back(trip);
  }
  const Preprocessing preprocessing =
      preprocess(graph, hierarchy_of(graph.topology(), store), {trips, 1e6}, best_instruction_set(), &store);
  EXPECT_GT(preprocessing.customisations.size(), 3U);
  const Preprocessing again =
      preprocess(graph, preprocessing.hierarchy, {trips, 1e6}, best_instruction_set(), &store);
  EXPECT_EQ(again.customisations[0].metric.up.length.data(),
            preprocessing.customisations[0].metric.up.length.data());
  expect_as_two_step(graph, preprocessing, std::span(trips).first(25));
  expect_as_two_step(graph, preprocessing, std::span(trips).subspan(25, 25), {100, 100, 0});
  expect_as_two_step(graph, preprocessing, std::span(trips).subspan(50, 25), {10, 10, 1000});
  expect_as_two_step(graph, preprocessing, std::span(trips).subspan(75, 15), {.long_trip_hops = 0});
  expect_as_two_step(graph, preprocess(graph, std::nullopt, {}, InstructionSet::portable),
                     std::span(trips).last(15));
}

}  // namespace
}  // namespace pathmill::timed
