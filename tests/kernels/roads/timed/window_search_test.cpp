// The planner gives each trip one search, and the sharper bounds only to hard trips. These tests take small
// trips through every one of them.
#include "kernels/roads/timed/window_search.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>

#include "kernels/generate/profiles.hpp"
#include "kernels/generate/roads.hpp"
#include "kernels/roads/timed/core/fastest_routes.hpp"
#include "kernels/roads/timed/slices/priced_search.hpp"
#include "kernels/roads/timed/two_step.hpp"
#include "tests/oracles/timed_oracle.hpp"

namespace pathmill::timed {
namespace {

constexpr std::uint64_t any_labels = std::numeric_limits<std::uint64_t>::max();

// One trip, and each way to solve it. Those that need a ceiling get it from the caller.
struct WindowCase {
  const TimedGraph& graph;
  const Traffic& traffic;
  Trip trip;

  Outcome fastest(const Preprocessing& preprocessing) const {
    FastestRoutes routes(graph, preprocessing);
    Allowance allowance;
    routes.start(traffic, trip.source, 1);
    return routes.solve(trip.target, allowance);
  }

  Outcome as_planned(const Preprocessing& preprocessing, LabelLimits limits = {}) const {
    Allowance allowance;
    return WindowSearch(graph, preprocessing, limits)
        .solve(
            traffic, trip, [&] { return fastest(preprocessing); }, allowance);
  }

  Outcome in_corridor(const Preprocessing& preprocessing, Cost ceiling) const {
    CorePotentials potentials(preprocessing.core.value(), preprocessing.instructions,
                              CorePotentials::Direction::to_anchor);
    Corridor corridor(graph, preprocessing, preprocessing.core_for(graph), &potentials);
    Allowance allowance;
    EXPECT_TRUE(corridor.build(traffic, trip, ceiling, allowance));
    return CorridorSearch(graph).solve(corridor, nullptr, {ceiling, any_labels}, allowance);
  }

  // If `likely` is far too low, the 16-bit costs overflow.
  Outcome by_slices(const Preprocessing& preprocessing, Cost likely, Cost ceiling) const {
    TripWindows windows(graph);
    Allowance allowance;
    EXPECT_TRUE(windows.build(traffic, trip, TripWindows::Extent::other_end, allowance));
    if (windows.is_hopeless()) return {std::nullopt, true, Cost{}};
    CoarseSlices slices(graph, preprocessing.toll_table(), windows, preprocessing.instructions);
    EXPECT_TRUE(slices.build(likely, allowance));
    return SliceSearch(graph, windows, slices).solve({ceiling, any_labels}, allowance);
  }

  Outcome with_prices(const Preprocessing& preprocessing) const {
    Outcome known = fastest(preprocessing);
    if (!known.best || known.best->arrive > trip.deadline) return {std::nullopt, true, Cost{}};
    known.is_proved = false;
    TripWindows windows(graph);
    Allowance allowance;
    EXPECT_TRUE(windows.build(traffic, trip, TripWindows::Extent::deadline, allowance));
    search_with_prices(graph, windows, preprocessing.instructions, known, allowance);
    return known;
  }
};

InstructionSet any_instructions(Random& random) {
  return random.chance(0.5) ? InstructionSet::portable : best_instruction_set();
}

// Returns how many of the trips had a schedule.
int expect_as_brute_force(Network (*make_network)(Random&), std::uint64_t seed_count) {
  int solved_count = 0;
  for (std::uint64_t seed = 0; seed < seed_count && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Network open = make_network(random);
    // One edge so dear that it overflows every packed word.
    if (random.chance(0.2) && !open.edges->cost.empty()) open.edges->cost.front() = {1e11};
    Network network = open;
    for (Duration& time : network.edges->time) time = random.chance(0.05) ? Duration::infinite() : time;
    ArrayStore store;
    const TimedGraph graph(network, topology_of(network, store));
    const TimedGraph open_graph(open, graph.topology());
    const Preprocessing own(graph, Criteria::cost_and_time, {}, any_instructions(random));
    const Preprocessing borrowed(open_graph, Criteria::cost_and_time, {}, any_instructions(random));
    const Preprocessing none(graph, std::nullopt, {}, any_instructions(random));

    const VertexId target = id_at<VertexId>(1 + random.below(network.vertex_count - 1));
    const long depart = static_cast<long>(random.below(55)) - 20;
    const long deadline = depart + static_cast<long>(random.below(35));
    const auto best = timed_oracle::cheapest(network, VertexId{0}, target, depart, 2 * deadline);
    const Traffic traffic(network, Instant{static_cast<double>(depart)});
    const WindowCase one{graph,
                         traffic,
                         {VertexId{0}, graph.topology().arrival(target),
                          traffic.with_tolerance(traffic.to_local(Instant{static_cast<double>(deadline)}))}};
    const auto expect_best = [&](const char* method, const Outcome& found) {
      SCOPED_TRACE(method);
      ASSERT_TRUE(found.is_proved);
      ASSERT_EQ(found.best.has_value(), best.has_value());
      if (!best) return;
      ASSERT_LE(found.lower_bound.value, with_ties({best->cost}).value);
      ASSERT_EQ(found.best->cost.value, best->cost);
      ASSERT_NEAR(traffic.to_network(found.best->arrive).value,
                  static_cast<double>(timed_oracle::whole_time(best->arrival)), 0.01);
    };
    const Cost ceiling{best ? best->cost + static_cast<double>(random.below(3)) : 1000};
    expect_best("planned", one.as_planned(own));
    expect_best("few labels", one.as_planned(own, {random.below(2), random.below(2)}));
    expect_best("borrowed core", one.as_planned(borrowed));
    expect_best("no core", one.as_planned(none, {random.below(2), random.below(6)}));
    expect_best("corridor", one.in_corridor(own, ceiling));
    expect_best("slices", one.by_slices(none, ceiling * (random.chance(0.3) ? 1e-3 : 1), ceiling));
    Allowance allowance;
    expect_best("two-step", TwoStep(graph).solve(traffic, one.trip, allowance));
    expect_best("prices", one.with_prices(none));
    solved_count += best ? 1 : 0;
  }
  return solved_count;
}

TEST(WindowSearch, EverySearchKeepsTheOptimumOfAwkwardNetworks) {
  const int solved_count = expect_as_brute_force(timed_oracle::random_network, 2500);
  EXPECT_GT(solved_count, 600);
  EXPECT_LT(solved_count, 2000);
}

TEST(WindowSearch, EverySearchKeepsTheOptimumOfStreetsThatContract) {
  EXPECT_GT(expect_as_brute_force(timed_oracle::random_streets, 500), 200);
}

struct RoadStyle {
  ProfileStyle profiles;
  bool has_unrelated_costs;
  std::size_t pieces;
  bool is_periodic;
};

class GeneratedRoads : public testing::TestWithParam<RoadStyle> {};
INSTANTIATE_TEST_SUITE_P(All, GeneratedRoads,
                         testing::Values(RoadStyle{ProfileStyle::rush, false, 10, true},
                                         RoadStyle{ProfileStyle::rush, true, 10, false},
                                         RoadStyle{ProfileStyle::jagged, false, 40, true},
                                         RoadStyle{ProfileStyle::jagged, true, 10, true},
                                         RoadStyle{ProfileStyle::jagged, true, 40, false}));

TEST_P(GeneratedRoads, EverySearchAgreesWithTwoStepOnFractionalWeights) {
  Network network = generate_roads({900, GetParam().has_unrelated_costs}, 1);
  add_profiles(network, {GetParam().profiles, GetParam().pieces, Duration{6000}, 2});
  Random random(5);
  for (Cost& cost : network.edges->cost) cost = cost * random.between(0.09, 0.11);
  for (ProfilePoint& point : network.cost_profiles.points.edit())
    point = {point.at + Duration{0.37}, point.value / 7};
  if (!GetParam().is_periodic) network.period.reset();
  ArrayStore store;
  const TimedGraph graph(network, topology_of(network, store));
  const Preprocessing own(graph, Criteria::cost_and_time, {}, best_instruction_set());
  const Preprocessing none(graph, std::nullopt, {}, InstructionSet::portable);
  TwoStep two_step(graph);
  for (int count = 0; count < 20 && !HasFailure(); ++count) {
    SCOPED_TRACE(count);
    const Traffic traffic(network, {random.between(-500, 7000)});
    const std::size_t source = random.below(network.vertex_count);
    const std::size_t target = (source + 1 + random.below(network.vertex_count - 1)) % network.vertex_count;
    WindowCase one{graph, traffic, {id_at<VertexId>(source), id_at<VertexId>(target), {}}};
    const Duration least = one.fastest(none).best.value().arrive - traffic.start();
    one.trip.deadline = traffic.start() + least * (count % 5 == 0 ? 4 : random.between(1.001, 1.5));
    Allowance allowance;
    const Schedule right = two_step.solve(traffic, one.trip, allowance).best.value();
    for (const Outcome& found : {one.as_planned(own), one.as_planned(none), one.as_planned(own, {10, 0}),
                                 one.by_slices(own, right.cost, right.cost * 1.1), one.with_prices(none)}) {
      ASSERT_TRUE(found.is_proved);
      ASSERT_NEAR(found.best.value().cost.value, right.cost.value, 1e-6);
      ASSERT_NEAR(found.best.value().arrive.value, right.arrive.value, 1e-6);
    }
  }
}

}  // namespace
}  // namespace pathmill::timed
