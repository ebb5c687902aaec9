// The core's bounds must hold at every time, and its searches must find what the plain ones do.
#include <gtest/gtest.h>
#include <omp.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "kernels/generate/profiles.hpp"
#include "kernels/generate/roads.hpp"
#include "kernels/roads/timed/core/fastest_routes.hpp"
#include "tests/oracles/timed_oracle.hpp"

namespace pathmill::timed {
namespace {

// A ladder whose profiles have their points anywhere, with steep rises and factors of 0, on edges from far
// shorter to far longer than a step of the grid.
Network steep_ladder(Random& random) {
  constexpr std::size_t profile_count = 4;
  Network network;
  network.vertex_count = 24;
  if (random.chance(0.5)) network.period = Duration{100};
  const double swing = random.chance(0.5) ? 0.05 : 3;
  for (std::size_t profile = 0; profile < profile_count; ++profile) {
    for (double at = random.between(0, 20); at < 100; at += random.between(0.01, 30))
      network.time_profiles.points.push_back(
          {{at}, random.chance(0.02) ? 0 : 0.5 + random.between(0, swing)});
    network.time_profiles.first_point.push_back(network.time_profiles.points.size());
  }
  EdgeTable& edges = network.edges.emplace();
  edges.directed = false;
  const double longest = std::array{0.05, 1.0, 12.0, 300.0}[random.below(4)];
  for (std::size_t vertex = 0; vertex + 2 < network.vertex_count; ++vertex) {
    for (const std::size_t other : {vertex + 1, vertex + 2}) {
      edges.source.push_back(id_at<VertexId>(vertex));
      edges.target.push_back(id_at<VertexId>(other));
      edges.cost.push_back({random.between(0, 1)});
      edges.time.push_back({random.between(0, longest)});
      edges.time_profile.push_back(random.chance(0.7) ? id_at<ProfileId>(random.below(profile_count))
                                                      : no_id<ProfileId>);
    }
  }
  return network;
}

double value_on_grid(const TimeGrid& grid, std::span<const float> values, double time) {
  const double steps = grid.step_count;
  double position = (time - grid.begin.value) / grid.step.value;
  position = grid.is_periodic != 0 ? position - std::floor(position / steps) * steps
                                   : std::clamp(position, 0.0, steps);
  const auto step = static_cast<std::size_t>(std::min(position, steps - 1));
  return values[step] + (values[step + 1] - values[step]) * (position - static_cast<double>(step));
}

TEST(TimeGrid, EnclosesAProfileAndTwoArcsInARow) {
  int joined_count = 0;
  for (std::uint64_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = steep_ladder(random);
    ArrayStore store;
    const TimedGraph graph(network, topology_of(network, store));
    const TimeGrid grid = grid_for(graph);
    std::vector<TimedArc> arcs;
    std::ranges::copy_if(graph.sample(), std::back_inserter(arcs),
                         [](const TimedArc& arc) { return arc.is_fifo && arc.factors != no_id<ProfileId>; });
    if (arcs.size() < 2) continue;
    std::array<std::vector<float>, 2> lower;
    std::array<std::vector<float>, 2> upper;
    for (std::size_t arc = 0; arc < 2; ++arc) {
      lower[arc].resize(grid.point_count());
      upper[arc].resize(grid.point_count());
      enclose(grid, network, arcs[arc].factors, lower[arc], upper[arc]);
      for (float& value : lower[arc]) value = float_below(value * arcs[arc].time.value);
      for (float& value : upper[arc]) value = static_cast<float>(value * arcs[arc].time.value * 1.000001);
    }
    const Duration longest{std::ranges::max(upper[0])};
    BoundJoiner joiner(grid);
    joiner.append<Side::lower>(lower[0].data(), longest, lower[1].data());
    joiner.append<Side::upper>(upper[0].data(), longest, upper[1].data());
    for (int trial = 0; trial < 200; ++trial) {
      const double time = random.between(-150, 250);
      const Traffic traffic(network, {time});
      const auto expect_within = [&](std::size_t index, Instant arrive) {
        ASSERT_LE(value_on_grid(grid, lower[index], time), (arrive - traffic.start()).value + 1e-12);
        ASSERT_GE(value_on_grid(grid, upper[index], time), (arrive - traffic.start()).value - 1e-12);
      };
      expect_within(1, traffic.arrival(arcs[1], traffic.start()));
      expect_within(0, traffic.arrival(arcs[1], traffic.arrival(arcs[0], traffic.start())));
    }
    ++joined_count;
  }
  EXPECT_GT(joined_count, 150);
}

TEST(TimedCore, EveryShortcutKeepsItsBounds) {
  int sharp_count = 0;
  int narrow_count = 0;
  for (std::uint64_t seed = 0; seed < 150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = steep_ladder(random);
    ArrayStore store;
    const TimedGraph graph(network, topology_of(network, store));
    const TimedCore core = core_of(graph, seed % 2 == 0 ? Criteria::time : Criteria::cost_and_time, nullptr);
    PathTraffic paths(graph, &core);
    for (int trial = 0; trial < 10; ++trial) {
      const Traffic traffic(network, {random.between(-150, 250)});
      paths.follow(traffic);
      const Instant now = traffic.start();
      for (const CoreArc& arc : core.out.arcs) {
        const Instant arrive = paths.first_crossing(arc.path, now).arrive;
        const double time = (arrive - now).value + 1e-11;
        const Duration least = paths.least_time_from(arc, paths.moment_at(now));
        ASSERT_LE(least.value, time);
        ASSERT_GE((least + paths.most_excess(arc)).value, time - 2e-11);
        narrow_count += arc.path.is_varying() && paths.most_excess(arc) < least * 0.1 ? 1 : 0;
        if (arc.path.is_arc()) continue;
        ASSERT_LE(paths.least_time_from(arc, now).value, time);
        ASSERT_LE(paths.least_time_until(arc, arrive + Duration{1e-12}).value, time);
        ASSERT_LE(
            paths
                .least_time(arc, now - Duration{random.between(0, 30)}, now + Duration{random.between(0, 30)})
                .value,
            time);
        sharp_count += paths.least_time_from(arc, now).value > 1.2 * arc.least_time ? 1 : 0;
      }
    }
  }
  EXPECT_GT(sharp_count, 1000) << "the bounds are no more than the least times";
  EXPECT_GT(narrow_count, 1000) << "the upper bounds say nothing";
}

template <class Direction>
void expect_as_plain_search(const TimedGraph& graph, const Preprocessing& preprocessing,
                            const SampledTrip& trip) {
  const Traffic traffic(graph.network(), trip.depart);
  const auto [root, goal] =
      Direction::is_backward ? std::pair(trip.target, trip.source) : std::pair(trip.source, trip.target);
  Allowance allowance;
  TimedDijkstra<Direction> plain(graph);
  plain.start(traffic, root);
  ASSERT_TRUE(plain.reach(goal, allowance));
  QuickestRoutes<Direction> routes(graph, preprocessing);
  routes.start(traffic, root, 1);
  const Outcome found = routes.solve(goal, allowance);
  ASSERT_TRUE(found.is_proved);
  ASSERT_EQ(found.best.has_value(), plain.arrival(goal) != Instant::never());
  if (!found.best) return;
  const Instant time = Direction::is_backward ? found.best->legs.front().leave : found.best->arrive;
  ASSERT_NEAR(Direction::on_clock(time).value, plain.arrival(goal).value, 1e-7);
  std::set passed{trip.source};
  for (const Leg& leg : found.best->legs) ASSERT_TRUE(passed.insert(graph.arc(leg.arc).head).second);
  ASSERT_EQ(graph.arc(found.best->legs.back().arc).head, trip.target);
}

void expect_as_plain_searches(const TimedGraph& graph, const Preprocessing& preprocessing,
                              std::span<const SampledTrip> trips) {
  for (const SampledTrip& trip : trips) {
    trip.is_backward ? expect_as_plain_search<Backward>(graph, preprocessing, trip)
                     : expect_as_plain_search<Forward>(graph, preprocessing, trip);
  }
}

std::vector<SampledTrip> random_trips(const TimedGraph& graph, std::size_t count, double last,
                                      Random& random) {
  std::vector<SampledTrip> trips;
  while (trips.size() < count) {
    const auto vertex = [&] { return id_at<VertexId>(random.below(graph.network().vertex_count)); };
    const VertexId source = vertex();
    const VertexId target = vertex();
    const Instant time{std::floor(random.between(-last / 4, last))};
    if (source != target)
      trips.push_back(
          {source, graph.topology().arrival(target), time, Instant::never(), false, random.chance(0.5)});
  }
  return trips;
}

TEST(TimedCore, KeepsTheEarliestArrivalAndTheLatestDeparture) {
  std::size_t hour_count = 0;
  for (std::uint64_t seed = 0; seed < 900 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = std::array{timed_oracle::random_network, timed_oracle::random_streets,
                                       steep_ladder}[seed % 3](random);
    ArrayStore store;
    const TimedGraph graph(network, topology_of(network, store));
    const std::vector<SampledTrip> trips = random_trips(graph, 12, 80, random);
    const Preprocessing preprocessing(graph, random.chance(0.5) ? Criteria::time : Criteria::cost_and_time,
                                      {trips, 1e6},
                                      random.chance(0.5) ? InstructionSet::portable : best_instruction_set());
    hour_count += preprocessing.hours.size();
    expect_as_plain_searches(graph, preprocessing, trips);
    // A graph with more arcs closed borrows the potentials.
    Network narrower = network;
    for (Duration& time : narrower.edges->time) time = random.chance(0.1) ? Duration::infinite() : time;
    expect_as_plain_searches({narrower, graph.topology()}, preprocessing, std::span(trips).first(4));
  }
  EXPECT_GT(hour_count, 500U);
}

// The trips last for hours of their traffic, so a lane that is taken too early misleads the search.
TEST(TimedCore, LanesThatStartLateKeepTheEarliestArrivalAndTheLatestDeparture) {
  std::array<int, 2> staggered_counts{};  // forward and backward
  for (const double period : {5000.0, 20000.0}) {
    SCOPED_TRACE(period);
    Network network = generate_roads({1600, false}, 3);
    add_profiles(network, {ProfileStyle::rush, 24, Duration{period}, 4});
    ArrayStore store;
    const TimedGraph graph(network, topology_of(network, store));
    Random random(6);
    const std::vector<SampledTrip> trips = random_trips(graph, 500, period, random);
    const Preprocessing preprocessing(graph, Criteria::time, {trips, 1e6}, best_instruction_set());
    for (const HourMetric& hours : preprocessing.hours)
      staggered_counts[hours.is_backward ? 1 : 0] += hours.stagger.value > 0 ? 1 : 0;
    expect_as_plain_searches(graph, preprocessing, trips);
  }
  EXPECT_GT(staggered_counts[0], 3);
  EXPECT_GT(staggered_counts[1], 3);
}

TEST(TimedCore, ARouteThatTiesInTimeIsTheCheaperOne) {
  for (std::uint64_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Network network = timed_oracle::random_streets(random);
    network.edges->cost_profile.clear();
    network.edges->time_profile.clear();
    ArrayStore store;
    const TimedGraph graph(network, topology_of(network, store));
    const Preprocessing preprocessing(graph, Criteria::time, {}, best_instruction_set());
    const Traffic traffic(network, Instant{});
    const auto target = id_at<VertexId>(network.vertex_count - 1);
    FastestRoutes routes(graph, preprocessing);
    Allowance allowance;
    routes.start(traffic, VertexId{0}, 1);
    const std::optional<Schedule> found = routes.solve(target, allowance).best;
    const std::optional<long> earliest = timed_oracle::earliest(network, VertexId{0}, target, 0, 250);
    ASSERT_EQ(found.has_value(), earliest.has_value());
    if (!found) continue;
    EXPECT_EQ(2 * found->arrive.value, static_cast<double>(*earliest));
    EXPECT_EQ(found->cost.value,
              timed_oracle::cheapest(network, VertexId{0}, target, 0, *earliest).value().cost);
  }
}

TEST(TimedCore, OfSeveralRegionsIsSmallAndTheSameForAnyThreads) {
  Network network = generate_roads({18000, false}, 1);
  add_profiles(network, {ProfileStyle::rush, 10, Duration{86400}, 2});
  ArrayStore shape;
  const TimedGraph graph(network, topology_of(network, shape));
  Random random(5);
  const std::vector<SampledTrip> trips = random_trips(graph, 12, 86400, random);
  const int threads = omp_get_max_threads();
  std::array<ArrayStore, 2> stores;
  omp_set_num_threads(1);
  core_of(graph, Criteria::time, &stores[0]);
  omp_set_num_threads(3);
  const Preprocessing preprocessing(graph, Criteria::time, {trips, 1e6}, best_instruction_set(), &stores[1]);
  omp_set_num_threads(threads);
  for (const auto& [name, array] : stores[0].arrays())
    EXPECT_TRUE(std::ranges::equal(array.bytes, stores[1].arrays().at(name).bytes)) << name;
  EXPECT_LT(preprocessing.core.value().size(), network.vertex_count / 8);
  expect_as_plain_searches(graph, preprocessing, trips);
}

}  // namespace
}  // namespace pathmill::timed
