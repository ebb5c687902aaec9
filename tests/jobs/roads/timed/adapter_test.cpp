#include <limits>

#include "kernels/generate/profiles.hpp"
#include "kernels/generate/roads.hpp"
#include "tests/jobs/roads/timed/timed_batch.hpp"

namespace pathmill {
namespace {

constexpr double no_limit = std::numeric_limits<double>::infinity();

class WindowKernel : public testing::TestWithParam<Kernel> {
 protected:
  static Answer example(double depart, Field field, double limit) {
    return answer_timed(running_example(),
                        {with_limit(timed_query(0, 3, depart), field, limit, GetParam())})[0];
  }
};
INSTANTIATE_TEST_SUITE_P(Both, WindowKernel, testing::Values(Kernel::two_step, Kernel::window_search));

TEST_P(WindowKernel, WaitsAtTheSecondVertexOfTheRunningExample) {
  const Answer answer = example(0, Field::arrive_by, 60);
  EXPECT_EQ(answer.kernel, GetParam());
  EXPECT_EQ(answer.cost.value, 20);
  EXPECT_EQ(answer.time.value, 30);
  EXPECT_EQ(answer.steps,
            (std::vector<Step>{{RowId{0}, VertexId{1}}, {RowId{2}, VertexId{2}}, {RowId{4}, VertexId{3}}}));
  EXPECT_EQ(answer.departures, (std::vector<Instant>{{0}, {15}, {20}}));
}

TEST_P(WindowKernel, AnswersTheVariationsOfTheRunningExample) {
  EXPECT_EQ(example(0, Field::arrive_by, 24).reason, Reason::too_late);
  EXPECT_EQ(example(0, Field::arrive_by, 24).least_time.value, 25);
  EXPECT_EQ(example(0, Field::arrive_by, 25).cost.value, 30);
  EXPECT_EQ(example(0, Field::arrive_by, 29).cost.value, 30);
  EXPECT_EQ(example(0, Field::arrive_by, 30).cost.value, 20);
  EXPECT_EQ(example(9, Field::arrive_by, 60).cost.value, 20);
  EXPECT_EQ(example(10, Field::arrive_by, 60).cost.value, 30);
  EXPECT_EQ(example(31, Field::arrive_by, 60).cost.value, 40);
  EXPECT_EQ(example(36, Field::arrive_by, 60).status, Status::none);
}

TEST_P(WindowKernel, TakesTheEarliestOfItsLimits) {
  EXPECT_EQ(example(0, Field::slack, 0).cost.value, 30);
  EXPECT_EQ(example(0, Field::slack, 0.19).cost.value, 30);
  EXPECT_EQ(example(0, Field::slack, 0.2).cost.value, 20);
  for (const Field field : {Field::slack, Field::budget, Field::arrive_by}) {
    EXPECT_EQ(example(0, field, no_limit).cost.value, 20);
    Query query = timed_query(0, 3, 0);
    for (const Field loose : {Field::slack, Field::budget, Field::arrive_by}) query.fields.set(loose, 100);
    query = with_limit(query, field, field == Field::slack ? 0.1 : 29, GetParam());
    EXPECT_EQ(answer_timed(running_example(), {query})[0].cost.value, 30);
  }
}

Network two_parallel_routes(Cost first, Cost second, Cost direct, Duration leg, Duration direct_time) {
  Network network;
  network.vertex_count = 3;
  EdgeTable& edges = network.edges.emplace();
  edges.source = {VertexId{0}, VertexId{1}, VertexId{0}};
  edges.target = {VertexId{1}, VertexId{2}, VertexId{2}};
  edges.cost = {first, second, direct};
  edges.time = {leg, leg, direct_time};
  return network;
}

TEST_P(WindowKernel, CostsThatAreEqualOnPaperTieToTheEarlierArrival) {
  const Query query = with_limit(timed_query(0, 2, 0), Field::budget, 9, GetParam());
  EXPECT_EQ(answer_timed(two_parallel_routes({0.1}, {0.2}, {0.3}, {1}, {3}), {query})[0].hops, 2U);
}

TEST_P(WindowKernel, LargeWholeNumbersStayApart) {
  const Query query = with_limit(timed_query(0, 2, 0), Field::budget, 4e15 - 1, GetParam());
  EXPECT_EQ(answer_timed(two_parallel_routes({1}, {1}, {5}, {2e15}, {1}), {query})[0].cost.value, 5);
  EXPECT_EQ(answer_timed(two_parallel_routes({2e15}, {2e15}, {4e15 - 1}, {1}, {3}), {query})[0].hops, 1U);
}

Network small_town(ProfileStyle style) {
  Network network = generate_roads({1500}, 3);
  add_profiles(network, {style, 10, Duration{4000}, 4});
  return network;
}

TEST_P(WindowKernel, ASearchThatIsCutShortIsUndecidedAndKeepsItsBounds) {
  const Network network = small_town(ProfileStyle::jagged);
  const Query query = with_limit(timed_query(0, 1400, 50), Field::slack, 0.3, GetParam());
  const Cost optimum = answer_timed(network, {query})[0].cost;
  int with_route = 0;
  for (std::uint64_t size = 1; size < 1U << 24; size *= 3) {
    for (const Limits& limits : {Limits{size}, Limits{Limits{}.effort, size}}) {
      const Answer answer = answer_timed(network, {query}, {}, limits)[0];
      EXPECT_FALSE(answer.cost < optimum || answer.lower_bound > optimum);
      if (answer.status == Status::optimal) {
        EXPECT_EQ(answer.cost, optimum);
        continue;
      }
      EXPECT_EQ(answer.status, Status::undecided);
      EXPECT_EQ(answer.reason, limits.effort == size ? Reason::out_of_effort : Reason::out_of_memory);
      with_route += answer.steps.empty() ? 0 : 1;
    }
  }
  EXPECT_GT(with_route, 0);
}

TEST(TimedAdapter, RefusesAKernelOfAnotherKind) {
  const Network network = running_example();
  const auto adapter = make_timed_adapter(network, {});
  Query fastest = timed_query(0, 3, 0);
  EXPECT_EQ(adapter->check(with_limit(fastest, Field::budget, 9, Kernel::fptas)), Reason::kernel_unfit);
  EXPECT_EQ(adapter->check(timed_query(0, 3, no_limit)), Reason::bad_value);
  fastest.forced_kernel = Kernel::two_step;
  EXPECT_EQ(adapter->check(fastest), Reason::kernel_unfit);
}

std::string notes_on(const Network& network) {
  const auto adapter = make_timed_adapter(network, {});
  ArrayStore store;
  adapter->survey(std::vector{timed_query(0, 2, 0)});
  std::string all;
  for (const std::string& note : adapter->prepare(store)) all += note;
  return all;
}

TEST(TimedAdapter, NotesMissingProfilesAndCountsEdgesThatAreNotFifo) {
  EXPECT_EQ(notes_on(running_example()), "");
  Network network = two_parallel_routes({1}, {1}, {1}, {5}, {6});
  EXPECT_NE(notes_on(network).find("no effect"), std::string::npos);
  network.time_profiles = {{0, 2}, std::vector<ProfilePoint>{{{0}, 2}, {{5}, 1}}};
  network.edges->time_profile.assign(3, ProfileId{0});
  EXPECT_NE(notes_on(network).find("1 of 3 edges"), std::string::npos);
}

TEST(TimedAdapter, ManyTargetsOfOneSourceShareASearch) {
  const Network network = small_town(ProfileStyle::rush);
  std::vector<Query> queries;
  for (std::size_t target = 0; target < 1500; target += 15) queries.push_back(timed_query(7, target, 900));
  const std::vector<Answer> shared = answer_timed(network, queries, {true, true});
  for (std::size_t index = 0; index < queries.size(); index += 9)
    EXPECT_EQ(shared[index].arrive, answer_timed(network, {queries[index]}, {true, true})[0].arrive);
  const auto adapter = make_timed_adapter(network, {});
  EXPECT_EQ(adapter->plan(queries).size(), 1U);
}

TEST(ScheduleCheck, RejectsEveryKindOfFalseSchedule) {
  const Network network = running_example();
  const Query query = with_limit(timed_query(0, 3, 0), Field::arrive_by, 60);
  const Answer right = answer_timed(network, {query})[0];
  const auto fault = [&](const auto& spoil) {
    Network changed = network;
    Query asked = query;
    Answer answer = right;
    spoil(changed, asked, answer);
    return make_timed_adapter(changed, {})->verify(asked, answer);
  };
  const auto expect_fault = [&](const char* words, const auto& spoil) {
    EXPECT_NE(fault(spoil).find(words), std::string::npos) << words << ": " << fault(spoil);
  };
  expect_fault("costs 35", [](Network&, Query&, Answer& answer) { answer.departures[1] = {14.999}; });
  expect_fault("before it is there",
               [](Network&, Query&, Answer& answer) { answer.departures[2] = {19.99}; });
  expect_fault("costs 50", [](Network&, Query&, Answer& answer) { answer.departures[2] = {25}; });
  expect_fault("does not join", [](Network&, Query&, Answer& answer) { answer.steps[1].row = RowId{3}; });
  expect_fault("lacks", [](Network&, Query&, Answer& answer) { answer.steps[1].row = RowId{5}; });
  expect_fault("takes 30", [](Network&, Query&, Answer& answer) { answer.time = {25}; });
  expect_fault("runs from", [](Network&, Query&, Answer& answer) { answer.arrive = {31}; });
  expect_fault("departure time", [](Network&, Query&, Answer& answer) { answer.departures.clear(); });
  expect_fault("hops", [](Network&, Query&, Answer& answer) { answer.hops = 2; });
  expect_fault("before it is there",
               [](Network&, Query& asked, Answer&) { asked.fields.set(Field::depart, 1); });
  expect_fault("deadline", [](Network&, Query& asked, Answer&) { asked.fields.set(Field::budget, 29); });
  expect_fault("target", [](Network&, Query& asked, Answer&) { asked.target = VertexId{2}; });
  expect_fault("through", [](Network& changed, Query&, Answer&) { changed.vertices.through = {1, 0, 1, 1}; });
  expect_fault("closed", [](Network& changed, Query&, Answer&) {
    changed.cost_profiles.points.edit()[4].value = no_limit;
  });
}

}  // namespace
}  // namespace pathmill
