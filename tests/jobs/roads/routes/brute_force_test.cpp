#include <cmath>
#include <map>

#include "kernels/generate/roads.hpp"
#include "tests/jobs/roads/routes/route_harness.hpp"

namespace pathmill {
namespace {

using oracle::Front;
using oracle::RouteCase;

struct Trial {
  std::vector<Query> queries;
  std::vector<Front> expected;  // empty if there is no route within the budget
  std::vector<Front> fronts;

  void add(const Query& query, const Front& front, const Front& answer) {
    queries.push_back(query);
    fronts.push_back(front);
    expected.push_back(answer);
  }
};

Front cheapest_within(const Front& front, std::int64_t budget) {
  const auto found =
      std::find_if(front.begin(), front.end(), [&](const auto& point) { return point.second <= budget; });
  return found == front.end() ? Front{} : Front{*found};
}

// The budgets are met exactly, or missed by the least that can be.
void add_queries(Trial& trial, const RouteCase& made, std::size_t source, std::size_t target,
                 const Front& front, Kernel kernel, double epsilon, Random& random) {
  if (kernel == Kernel::none || kernel == Kernel::dijkstra || kernel == Kernel::hierarchy) {
    trial.add(route_query(Kind::shortest, source, target, kernel), front,
              front.empty() ? front : Front{front.front()});
    trial.add(route_query(Kind::fastest, source, target, kernel), front,
              front.empty() ? front : Front{front.back()});
    if (kernel != Kernel::none) return;
  }
  if (kernel != Kernel::exact_dp && std::isnan(epsilon))
    trial.add(route_query(Kind::front, source, target, kernel), front, front);
  const std::int64_t met = front.empty() ? 5 : front[random.below(front.size())].second;
  for (const std::int64_t budget : {met, std::max<std::int64_t>(met - 1, 0)}) {
    trial.add(route_query(Kind::budget, source, target, kernel, static_cast<double>(budget) / made.divisor,
                          epsilon),
              front, cheapest_within(front, budget));
  }
  Query with_slack = route_query(Kind::budget, source, target, kernel, not_given, epsilon);
  with_slack.fields.set(Field::slack, 0.15);
  trial.add(with_slack, front,
            front.empty() ? front : cheapest_within(front, front.back().second * 115 / 100));
}

void expect_none(const Answer& answer, const Front& front, double divisor) {
  ASSERT_EQ(answer.status, Status::none);
  ASSERT_EQ(answer.reason, front.empty() ? Reason::unreachable : Reason::too_late);
  if (front.empty()) return;
  ASSERT_EQ(answer.least_time.value, static_cast<double>(front.back().second) / divisor);
}

void expect_point(const Answer& answer, oracle::CostAndTime point, double divisor, double epsilon) {
  const double cost = static_cast<double>(point.first) / divisor;
  ASSERT_LE(answer.lower_bound.value, cost);
  if (epsilon > 0) {
    ASSERT_LE(answer.status, Status::approximate);
    ASSERT_LE(answer.cost.value,
              answer.status == Status::optimal ? cost : cost * (1 + epsilon) * (1 + 1e-15));
    return;
  }
  ASSERT_EQ(answer.status, Status::optimal);
  ASSERT_EQ(answer.cost.value, cost);
  ASSERT_EQ(answer.time.value, static_cast<double>(point.second) / divisor);
}

void run_trial(const RouteCase& made, const Trial& trial, Kernel kernel, double epsilon, Random& random) {
  SolveOptions options;
  options.has_index = random.chance(0.3);
  if (random.chance(0.5)) options.instructions = InstructionSet::portable;
  const auto answers = solve_routes(made.network, trial.queries, options);
  for (std::size_t row = 0; row < answers.size() && !testing::Test::HasFailure(); ++row) {
    SCOPED_TRACE(row);
    const Front& expected = trial.expected[row];
    ASSERT_EQ(answers[row].size(), std::max<std::size_t>(expected.size(), 1));
    ASSERT_TRUE(kernel == Kernel::none || answers[row][0].kernel == kernel);
    if (expected.empty()) expect_none(answers[row][0], trial.fronts[row], made.divisor);
    for (std::size_t point = 0; point < expected.size(); ++point) {
      expect_point(answers[row][point], expected[point], made.divisor,
                   trial.queries[row].kind == Kind::budget ? epsilon : 0);
    }
  }
}

class RouteKernel : public testing::TestWithParam<std::pair<Kernel, double>> {};

TEST_P(RouteKernel, MatchesEnumerationOnSmallGraphs) {
  const auto [kernel, epsilon] = GetParam();
  for (std::uint64_t seed = 0; seed < 2000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const RouteCase made = oracle::random_route_case(random);
    if (kernel == Kernel::exact_dp && made.divisor != 1) continue;
    const std::size_t root = random.below(made.network.vertex_count);
    const bool is_to_root = random.chance(0.3);
    Trial trial;
    for (std::size_t other = 0; other < made.network.vertex_count; ++other) {
      const std::size_t source = is_to_root ? other : root;
      const std::size_t target = is_to_root ? root : other;
      add_queries(trial, made, source, target,
                  oracle::fronts_by_enumeration(made, id_at<VertexId>(source))[target], kernel, epsilon,
                  random);
    }
    run_trial(made, trial, kernel, epsilon, random);
  }
}

struct SolvedRoads {
  RouteCase made;
  std::size_t source = 0;
  std::vector<Front> fronts;
};

// The relaxation is slow, so all kernels share its results.
const SolvedRoads& solved_roads(std::uint64_t seed) {
  static std::map<std::uint64_t, SolvedRoads> known;
  SolvedRoads& roads = known[seed];
  if (!roads.fronts.empty()) return roads;
  roads.made = oracle::route_case_of(
      generate_roads({.vertex_count = 2500, .has_unrelated_costs = seed % 2 == 0}, seed));
  roads.source = Random(~seed).below(roads.made.network.vertex_count);
  roads.fronts = oracle::fronts_by_relaxation(roads.made, id_at<VertexId>(roads.source));
  return roads;
}

// Large enough for separators, for a core, and for queries that go on to find their own multiplier.
TEST_P(RouteKernel, MatchesRelaxationOnRoads) {
  const auto [kernel, epsilon] = GetParam();
  for (std::uint64_t seed = 0; seed < 6 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const auto& [made, source, fronts] = solved_roads(seed);
    Trial trial;
    for (int count = 0; count < (kernel == Kernel::fptas ? 4 : 30); ++count) {
      const std::size_t target = random.below(fronts.size());
      add_queries(trial, made, source, target, fronts[target], kernel, epsilon, random);
    }
    run_trial(made, trial, kernel, epsilon, random);
  }
}

INSTANTIATE_TEST_SUITE_P(
    Routes, RouteKernel,
    testing::Values(std::pair{Kernel::none, not_given}, std::pair{Kernel::none, 0.1},
                    std::pair{Kernel::dijkstra, not_given}, std::pair{Kernel::hierarchy, not_given},
                    std::pair{Kernel::label_search, not_given}, std::pair{Kernel::label_search, 0.05},
                    std::pair{Kernel::core_search, not_given}, std::pair{Kernel::core_search, 0.002},
                    std::pair{Kernel::dt_graph, not_given}, std::pair{Kernel::exact_dp, not_given},
                    std::pair{Kernel::exact_dp, 0.1}, std::pair{Kernel::fptas, 0.02},
                    std::pair{Kernel::fptas, 0.8}));

// Thirds and sevenths have no last decimal place, so their sums are rounded.
TEST(RoundedWeights, MeetBudgetsThatAreMetOnPaper) {
  for (std::uint64_t seed = 0; seed < 1000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    RouteCase made = oracle::random_route_case(random);
    EdgeTable& edges = made.network.edges.value();
    for (Cost& cost : edges.cost) cost.value /= 3;
    for (Duration& time : edges.time) time.value /= 7;
    const Front front = oracle::fronts_by_enumeration(made, VertexId{0})[1];
    for (const auto& [cost, time] : front) {
      std::vector<Query> queries;
      for (const Kernel kernel : {Kernel::label_search, Kernel::core_search, Kernel::dt_graph}) {
        queries.push_back(
            route_query(Kind::budget, 0, 1, kernel, static_cast<double>(time) / made.divisor / 7));
      }
      const double expected = static_cast<double>(cost) / made.divisor / 3;
      for (const auto& answers : solve_routes(made.network, queries))
        EXPECT_NEAR(answers[0].cost.value, expected, expected * 1e-12);
    }
  }
}

}  // namespace
}  // namespace pathmill
