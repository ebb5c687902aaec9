#include <cmath>

#include "tests/jobs/roads/timed/timed_batch.hpp"
#include "tests/oracles/timed_oracle.hpp"

namespace pathmill {
namespace {

using timed_oracle::whole_time;

// Longer than any route of a random network takes, waits included.
constexpr long long_enough = 450;

// The oracle's whole times, told in another unit or from another origin.
struct Units {
  double per_unit = 1;
  double origin = 0;

  double duration(double whole) const { return whole / per_unit; }
  double instant(double whole) const { return origin + duration(whole); }
  double whole(Instant time) const { return (time.value - origin) * per_unit; }

  Network convert(Network network) const {
    for (Duration& time : network.edges->time) time = {duration(time.value)};
    for (ProfileTable* table : {&network.cost_profiles, &network.time_profiles}) {
      for (ProfilePoint& point : table->points.edit())
        point.at = {network.period ? duration(point.at.value) : instant(point.at.value)};
    }
    if (network.period) network.period = Duration{duration(network.period->value)};
    return network;
  }
};

struct Tally {
  int optimal = 0;
  int waiting = 0;
  int leaving_just_before = 0;
  int too_late = 0;
  int unreachable = 0;
};

struct Case {
  std::size_t source;
  std::size_t target;
  long depart;
  long budget;
};

void expect_window(const Network& network, const Case& one, std::optional<long> earliest, const Units& clock,
                   const Answer& answer, Tally& tally) {
  const auto best = timed_oracle::cheapest(network, answer.source, answer.target, one.depart,
                                           2 * (one.depart + one.budget));
  ASSERT_EQ(answer.status, best ? Status::optimal : Status::none);
  if (!best) {
    ASSERT_EQ(answer.reason, earliest ? Reason::too_late : Reason::unreachable);
    ++(earliest ? tally.too_late : tally.unreachable);
    if (!earliest) return;
    ASSERT_NEAR(answer.least_time.value * clock.per_unit,
                static_cast<double>(whole_time(*earliest) - one.depart), 0.01);
    return;
  }
  ASSERT_EQ(answer.cost.value, best->cost);
  ASSERT_EQ(answer.lower_bound.value, best->cost);
  ASSERT_NEAR(clock.whole(answer.arrive), static_cast<double>(whole_time(best->arrival)), 0.01);
  const std::vector<long> first = timed_oracle::first_departures(network, answer.steps, one.depart, *best);
  for (std::size_t step = 0; step < first.size(); ++step) {
    const double leave = clock.whole(answer.departures[step]);
    ASSERT_LT(leave, static_cast<double>(whole_time(first[step] + 1)) + 0.01) << "step " << step;
    tally.leaving_just_before += leave < std::round(leave) - 1e-9 ? 1 : 0;
  }
  ++tally.optimal;
  tally.waiting += clock.whole(answer.depart) > static_cast<double>(one.depart) + 0.5 ? 1 : 0;
}

void check_network(const Network& network, const Units& clock, Random& random, Tally& tally) {
  std::vector<Case> cases;
  std::vector<Query> queries;
  for (int count = 0; count < 4; ++count) {
    Case one{random.below(network.vertex_count), random.below(network.vertex_count),
             static_cast<long>(random.below(45)) - 10, static_cast<long>(random.below(40))};
    if (count > 0 && random.chance(0.5))
      one = {cases[0].source, count == 1 ? cases[0].target : one.target, cases[0].depart, one.budget};
    cases.push_back(one);
    const Query fastest = timed_query(one.source, one.target, clock.instant(static_cast<double>(one.depart)));
    queries.push_back(fastest);
    queries.push_back(
        with_limit(fastest, Field::arrive_by, clock.instant(static_cast<double>(one.depart + one.budget))));
    queries.push_back(with_limit(fastest, Field::budget, clock.duration(static_cast<double>(one.budget)),
                                 Kernel::two_step));
  }
  SolveOptions options;
  options.has_index = random.chance(0.5);
  if (random.chance(0.5)) options.instructions = InstructionSet::portable;
  const std::vector<Answer> answers = answer_timed(clock.convert(network), queries, options);
  for (std::size_t index = 0; index < cases.size(); ++index) {
    const Case& one = cases[index];
    const Answer& fastest = answers[3 * index];
    const auto earliest =
        timed_oracle::earliest(network, fastest.source, fastest.target, one.depart, 2 * long_enough);
    ASSERT_EQ(fastest.status, earliest ? Status::optimal : Status::none);
    if (earliest) {
      ASSERT_NEAR(clock.whole(fastest.arrive), static_cast<double>(whole_time(*earliest)), 0.01);
    }
    expect_window(network, one, earliest, clock, answers[3 * index + 1], tally);
    expect_window(network, one, earliest, clock, answers[3 * index + 2], tally);
  }
}

template <class ChooseUnits>
Tally check_networks(std::uint64_t first_seed, std::uint64_t count, const ChooseUnits& choose_clock,
                     Network (*make_network)(Random&) = timed_oracle::random_network) {
  Tally tally;
  for (std::uint64_t seed = first_seed; seed < first_seed + count && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = make_network(random);
    check_network(network, choose_clock(network), random, tally);
  }
  return tally;
}

TEST(TimedBruteForce, AllKernelsMatchOnWholeNumbers) {
  const Tally tally = check_networks(0, 3000, [](const Network& /*network*/) { return Units{}; });
  EXPECT_GT(tally.optimal, 5000);
  EXPECT_GT(tally.waiting, 1000);
  EXPECT_GT(tally.leaving_just_before, 20);
  EXPECT_GT(tally.too_late, 500);
  EXPECT_GT(tally.unreachable, 500);
}

TEST(TimedBruteForce, AllKernelsMatchOnStreetsThatContract) {
  const Tally tally = check_networks(
      300'000, 150, [](const Network& /*network*/) { return Units{}; }, timed_oracle::random_streets);
  EXPECT_GT(tally.optimal, 500);
}

TEST(TimedBruteForce, TenthsMeetTheirLimitsAndBoundariesAsOnPaper) {
  check_networks(100'000, 1000, [](const Network& /*network*/) { return Units{10, 0}; });
}

TEST(TimedBruteForce, SecondsSince1970LoseNothing) {
  check_networks(200'000, 500, [](const Network& network) {
    const double day = network.period ? network.period->value : 1;
    return Units{1, std::floor(1.8e9 / day) * day};
  });
}

}  // namespace
}  // namespace pathmill
