#include "kernels/generate/roads.hpp"
#include "tests/jobs/roads/routes/route_harness.hpp"

namespace pathmill {
namespace {

constexpr std::size_t grid_side = 100;

const Network& roads() {
  static const Network network = generate_roads({.vertex_count = grid_side * grid_side}, 1);
  return network;
}

std::vector<Query> random_pairs(Kind kind, std::size_t count, std::size_t vertex_count) {
  Random random(count);
  std::vector<Query> queries;
  while (queries.size() < count) {
    const std::size_t source = random.below(vertex_count);
    queries.push_back(route_query(kind, source, random.below(vertex_count)));
    if (kind == Kind::budget) queries.back().fields.set(Field::slack, 0.1);
  }
  return queries;
}

std::set<Kernel> kernels_chosen(const Network& network, const std::vector<Query>& queries,
                                const SolveOptions& options = {}) {
  std::set<Kernel> kernels;
  for (const auto& answers : solve_routes(network, queries, options)) kernels.insert(answers[0].kernel);
  return kernels;
}

TEST(RoutePlanner, AHandfulOfQueriesDoesNotWaitForAnIndex) {
  EXPECT_EQ(kernels_chosen(roads(), random_pairs(Kind::budget, 5, grid_side * grid_side)),
            std::set{Kernel::label_search});
  EXPECT_EQ(kernels_chosen(roads(), random_pairs(Kind::shortest, 20, grid_side * grid_side)),
            std::set{Kernel::dijkstra});
}

TEST(RoutePlanner, ManyQueriesOrAReadyIndexUseTheHierarchy) {
  EXPECT_EQ(kernels_chosen(roads(), random_pairs(Kind::budget, 200, grid_side * grid_side)),
            std::set{Kernel::core_search});
  EXPECT_EQ(
      kernels_chosen(roads(), random_pairs(Kind::fastest, 1, grid_side * grid_side), {.has_index = true}),
      std::set{Kernel::hierarchy});
}

TEST(RoutePlanner, TilesHoldEachRowOnceAndInOrder) {
  for (const Kind kind : {Kind::shortest, Kind::budget}) {
    std::vector<Query> queries = random_pairs(kind, 8200, grid_side * grid_side);
    for (std::size_t row = 0; row < queries.size(); ++row) queries[row].id = id_at<QueryId>(row);
    const auto adapter = make_route_adapter(roads(), {});
    ArrayStore store;
    adapter->survey(queries);
    adapter->prepare(store);
    std::vector<int> times_planned(queries.size(), 0);
    std::size_t largest = 0;
    for (const Group& group : adapter->plan(queries)) {
      EXPECT_TRUE(std::ranges::is_sorted(group.queries, {}, &Query::id));
      largest = std::max(largest, group.queries.size());
      for (const Query& query : group.queries) {
        ++times_planned[index_of(query.id)];
        EXPECT_EQ(query.source, queries[index_of(query.id)].source);
        EXPECT_EQ(query.target, queries[index_of(query.id)].target);
      }
    }
    EXPECT_EQ(times_planned, std::vector(queries.size(), 1));
    EXPECT_GT(largest, 16U);
    EXPECT_LE(largest, queries.size() / 150);
  }
}

TEST(RoutePlanner, ADepotOrOnePairSharesADtGraph) {
  std::vector<Query> from_depot;
  std::vector<Query> to_depot;
  std::vector<Query> one_pair;
  for (std::size_t customer = 0; customer < 400; ++customer) {
    from_depot.push_back(
        route_query(Kind::budget, 0, customer / 20 * grid_side + customer % 20, Kernel::none, 400));
    to_depot.push_back(
        route_query(Kind::budget, customer / 20 * grid_side + customer % 20, 0, Kernel::none, 400));
    one_pair.push_back(route_query(Kind::budget, 0, grid_side * grid_side - 1, Kernel::none,
                                   1500 + static_cast<double>(customer)));
  }
  for (const auto& queries : {from_depot, to_depot, one_pair})
    EXPECT_EQ(kernels_chosen(roads(), queries), std::set{Kernel::dt_graph});
}

TEST(RoutePlanner, ARandomGraphFallsBackToSearchesWithoutAnIndex) {
  Network network = roads();
  Random random(2);
  for (VertexId& target : network.edges.value().target)
    target = id_at<VertexId>(random.below(network.vertex_count));
  EXPECT_EQ(
      kernels_chosen(network, random_pairs(Kind::budget, 3, grid_side * grid_side), {.has_index = true}),
      std::set{Kernel::label_search});
  const Answer forced = solve_routes(network, {route_query(Kind::shortest, 0, 1, Kernel::hierarchy)})[0][0];
  EXPECT_EQ(forced.status, Status::invalid);
  EXPECT_EQ(forced.reason, Reason::kernel_unfit);
}

TEST(RoutePlanner, AForcedKernelThatDoesNotFitSaysWhy) {
  Network network = oracle::subset_sum_chain({1});
  network.edges.value().cost.front() = {0.5};
  const auto adapter = make_route_adapter(network, {});
  EXPECT_EQ(adapter->check(route_query(Kind::budget, 0, 1, Kernel::exact_dp, 1)),
            Reason::needs_integer_costs);
  EXPECT_EQ(adapter->check(route_query(Kind::budget, 0, 1, Kernel::fptas, 1)), Reason::needs_epsilon);
  EXPECT_EQ(adapter->check(route_query(Kind::budget, 0, 1, Kernel::fptas, 1, 0.1)), Reason::none);
  EXPECT_EQ(adapter->check(route_query(Kind::budget, 0, 1, Kernel::sieve, 1)), Reason::kernel_unfit);
}

// A fixed budget is first tried without the fastest route, and a slack never is.
TEST(RoutePlanner, AFixedBudgetGivesWhatTheSameSlackGives) {
  const std::vector<Query> pairs = random_pairs(Kind::fastest, 20, grid_side * grid_side);
  const auto fastest = solve_routes(roads(), pairs);
  std::vector<Query> queries;
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    const double least = fastest[pair][0].time.value;
    if (!(least > 0)) continue;
    for (const double slack : {0.0, 1.0 / 64, 1.0 / 8, 4.0}) {
      Query query = route_query(Kind::budget, index_of(pairs[pair].source), index_of(pairs[pair].target),
                                Kernel::core_search, least + slack * least);
      queries.push_back(query);
      query.fields.set(Field::budget, 8 * least);
      query.fields.set(Field::slack, slack);
      queries.push_back(query);
    }
  }
  ASSERT_GT(queries.size(), 100U);
  const auto answers = solve_routes(roads(), queries);
  for (std::size_t row = 0; row < answers.size(); row += 2) {
    EXPECT_EQ(answers[row][0].status, Status::optimal);
    EXPECT_EQ(answers[row][0].cost.value, answers[row + 1][0].cost.value);
    EXPECT_EQ(answers[row][0].time.value, answers[row + 1][0].time.value);
  }
}

TEST(RouteCheck, FindsWrongPaths) {
  const Query query = route_query(Kind::budget, 0, 3 * grid_side, Kernel::none, 1000);
  const Answer right = solve_routes(roads(), {query})[0][0];
  const auto adapter = make_route_adapter(roads(), {});
  std::vector<Answer> wrong(4, right);
  wrong[0].cost += Cost{1};
  wrong[1].steps[1].row = right.steps[0].row;
  wrong[2].steps.pop_back();
  wrong[3].steps[0].row = no_id<RowId>;
  for (const Answer& answer : wrong) EXPECT_NE(adapter->verify(query, answer), "");
  EXPECT_NE(
      adapter->verify(route_query(Kind::budget, 0, 3 * grid_side, Kernel::none, right.time.value - 1), right),
      "");
}

}  // namespace
}  // namespace pathmill
