#include <cmath>
#include <numeric>

#include "kernels/generate/roads.hpp"
#include "tests/jobs/roads/routes/route_harness.hpp"

namespace pathmill {
namespace {

class SubsetSumChain : public testing::Test {
 protected:
  SubsetSumChain() {
    Random random(40);
    for (std::int64_t& weight : weights_) weight = static_cast<std::int64_t>(random.bits() >> 24);
    budget_ = std::accumulate(weights_.begin(), weights_.end(), std::int64_t{0}) / 2;
    optimum_ = static_cast<double>(oracle::least_chain_cost(weights_, budget_));
  }

  Answer solve(Kernel kernel, double epsilon, const Limits& limits = {}) const {
    const Query query =
        route_query(Kind::budget, 0, weights_.size(), kernel, static_cast<double>(budget_), epsilon);
    Answer answer = solve_routes(oracle::subset_sum_chain(weights_), {query}, {}, limits)[0][0];
    EXPECT_LE(answer.lower_bound.value, optimum_);
    EXPECT_GE(answer.cost.value, optimum_);
    return answer;
  }

  std::vector<std::int64_t> weights_ = std::vector<std::int64_t>(40);
  std::int64_t budget_;
  double optimum_;
};

TEST_F(SubsetSumChain, FptasIsWithinEpsilon) {
  const Answer answer = solve(Kernel::fptas, 0.01);
  EXPECT_EQ(answer.status, Status::approximate);
  EXPECT_LE(answer.cost.value, 1.01 * optimum_);
}

TEST_F(SubsetSumChain, ExplodingLabelsMoveOnToFptas) {
  const Answer answer = solve(Kernel::none, 0.001);
  EXPECT_EQ(answer.kernel, Kernel::fptas);
  EXPECT_EQ(answer.status, Status::approximate);
  EXPECT_LE(answer.cost.value, 1.001 * optimum_);
}

TEST_F(SubsetSumChain, ExactKernelsEndUndecidedWithAPathAndABound) {
  for (const Kernel kernel : {Kernel::none, Kernel::core_search, Kernel::dt_graph, Kernel::exact_dp}) {
    const Answer answer = solve(kernel, not_given, {.memory = 4 << 20});
    EXPECT_EQ(answer.status, Status::undecided);
    EXPECT_EQ(answer.reason, Reason::out_of_memory);
    EXPECT_EQ(answer.hops, 40U);
  }
}

TEST_F(SubsetSumChain, ATryThatWillBeRepeatedDoesNotChangeItsMethod) {
  const Answer answer = solve(Kernel::none, 0.001, {.memory = 1 << 20, .is_last_try = false});
  EXPECT_EQ(answer.reason, Reason::out_of_memory);
  EXPECT_NE(answer.kernel, Kernel::fptas);
}

TEST(RouteEffort, ShortEffortIsUndecidedAndNeverWrong) {
  const Network network = generate_roads({.vertex_count = 900, .has_unrelated_costs = true}, 3);
  for (const Kernel kernel :
       {Kernel::label_search, Kernel::core_search, Kernel::dt_graph, Kernel::exact_dp, Kernel::fptas}) {
    Query query =
        route_query(Kind::budget, 0, 899, kernel, not_given, kernel == Kernel::fptas ? 0.1 : not_given);
    query.fields.set(Field::slack, 0.1);
    const Answer full = solve_routes(network, {query})[0][0];
    int undecided = 0;
    for (std::uint64_t effort = 1; effort < 1'000'000; effort *= 2) {
      const Answer answer = solve_routes(network, {query}, {}, {.effort = effort})[0][0];
      if (answer.status != Status::undecided) {
        EXPECT_EQ(answer.cost, full.cost);
        break;
      }
      ++undecided;
      EXPECT_EQ(answer.reason, Reason::out_of_effort);
      EXPECT_FALSE(answer.lower_bound > full.cost);
    }
    EXPECT_GT(undecided, 5);
  }
}

TEST(RouteEffort, AHaltedFrontEndsWithAnUndecidedRow) {
  const Network network = generate_roads({.vertex_count = 900, .has_unrelated_costs = true}, 3);
  for (const Kernel kernel : {Kernel::label_search, Kernel::core_search, Kernel::dt_graph}) {
    const Query query = route_query(Kind::front, 0, 899, kernel);
    const std::vector<Answer> full = solve_routes(network, {query})[0];
    for (std::uint64_t effort = 100; effort < 100'000; effort *= 3) {
      const std::vector<Answer> rows = solve_routes(network, {query}, {}, {.effort = effort})[0];
      EXPECT_TRUE(rows.back().status == Status::undecided || rows.size() == full.size());
      for (std::size_t row = 0; row + 1 < rows.size(); ++row) EXPECT_EQ(rows[row].cost, full[row].cost);
    }
  }
}

}  // namespace
}  // namespace pathmill
