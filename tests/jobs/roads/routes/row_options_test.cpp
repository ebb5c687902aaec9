// Limits, objectives and avoided edges in every mix, against a walk along every simple path in whole numbers.
#include <array>
#include <functional>
#include <map>
#include <string>

#include "jobs/roads/routes/route_planner.hpp"
#include "kernels/generate/roads.hpp"
#include "tests/jobs/roads/routes/route_harness.hpp"

namespace pathmill {
namespace {

// An edge, or the sum over a route. Cost and time are in the case's own ticks, and energy in tenths.
struct Whole {
  std::int64_t cost = 0;
  std::int64_t time = 0;
  std::int64_t toll = 0;
  std::int64_t energy = 0;
  std::int64_t hops = 0;
  std::string road = {};
};

struct AvoidChoice {
  std::string text;
  std::function<bool(const Whole&)> passes;
};
const std::vector<AvoidChoice> avoid_choices{
    {"", [](const Whole& /*edge*/) { return false; }},
    {"toll > 1", [](const Whole& edge) { return edge.toll > 1; }},
    {"toll>1.0", [](const Whole& edge) { return edge.toll > 1; }},
    {"road = ferry or energy >= 2.5 and toll = 1",
     [](const Whole& edge) { return edge.road == "ferry" || (edge.energy >= 25 && edge.toll == 1); }},
};

// The sum times 600 times the case's divisor, which is whole.
struct SumChoice {
  std::string text;
  std::function<std::int64_t(const Whole&, std::int64_t)> scaled;
};
const std::vector<SumChoice> sum_choices{
    {"", [](const Whole& sum, std::int64_t /*divisor*/) { return 600 * sum.cost; }},
    {"1 * cost", [](const Whole& sum, std::int64_t /*divisor*/) { return 600 * sum.cost; }},
    {"toll", [](const Whole& sum, std::int64_t divisor) { return 600 * divisor * sum.toll; }},
    {"cost + 0.1*time",
     [](const Whole& sum, std::int64_t /*divisor*/) { return 600 * sum.cost + 60 * sum.time; }},
    {"0.3*energy + time/3 + 0.2",
     [](const Whole& sum, std::int64_t divisor) {
       return divisor * (18 * sum.energy + 120 * sum.hops) + 200 * sum.time;
     }},
    {"2*toll + 2*hops - 0.7*energy + 0.1",
     [](const Whole& sum, std::int64_t divisor) {
       return divisor * (1200 * sum.toll + 1260 * sum.hops - 42 * sum.energy);
     }},
};

const std::vector<std::string>& term_texts() {
  static const std::vector<std::string> texts = [] {
    std::vector<std::string> all;
    all.reserve(std::size(avoid_choices) + std::size(sum_choices));
    for (const AvoidChoice& choice : avoid_choices) all.push_back(choice.text);
    for (const SumChoice& choice : sum_choices) all.push_back(choice.text);
    return all;
  }();
  return texts;
}

struct TermCase {
  explicit TermCase(Random& random) {
    do made = oracle::random_route_case(random);
    while (!made.whole.empty() && made.whole[0].first + made.whole[0].second > 1000);
    divisor = static_cast<std::int64_t>(made.divisor);
    std::vector<double> tolls;
    std::vector<double> energies;
    TextColumnBuilder roads("road");
    for (const auto& [cost, time] : made.whole) {
      const Whole& edge =
          edges.emplace_back(Whole{cost, time, static_cast<std::int64_t>(random.below(3)),
                                   static_cast<std::int64_t>(random.below(4) * random.below(11)), 1,
                                   std::array{"", "ferry", "lane", "lane"}[random.below(4)]});
      tolls.push_back(edge.toll == 0 && random.chance(0.5) ? not_given : static_cast<double>(edge.toll));
      energies.push_back(static_cast<double>(edge.energy) / 10);
      roads.append(edge.road);
    }
    Columns& columns = made.network.edges.value().columns;
    columns.set(number_column("toll", tolls));
    columns.set(number_column("energy", energies));
    columns.set(std::move(roads).finish());
  }

  Whole total_of(const std::vector<RowId>& rows) const {
    Whole sum;
    for (const RowId row : rows) {
      const Whole& edge = edges[index_of(row)];
      sum = {sum.cost + edge.cost, sum.time + edge.time, sum.toll + edge.toll, sum.energy + edge.energy,
             sum.hops + 1};
    }
    return sum;
  }

  oracle::RouteCase made;
  std::int64_t divisor = 1;
  std::vector<Whole> edges;
};

struct TermTrial {
  Query query;
  const SumChoice* sum = sum_choices.data();
  Reason reason = Reason::none;  // why there is no route
  oracle::Front front = {};      // of the objective and the time
};

// Most limits are met exactly by some route, or missed by the least that can be.
void add_limits(const TermCase& made, std::vector<Whole>& routes, Query& query, Random& random) {
  const std::vector<Whole> all = routes.empty() ? std::vector<Whole>(1) : routes;
  const auto add = [&](std::string_view column, std::int64_t Whole::*member, std::int64_t divisor) {
    if (!random.chance(0.3)) return;
    const std::int64_t most =
        std::max<std::int64_t>(0, all[random.below(all.size())].*member - (random.chance(0.2) ? 1 : 0));
    const double value = static_cast<double>(most) / static_cast<double>(divisor);
    column == "hops" && random.chance(0.5) ? query.fields.set(Field::max_hops, value)
                                           : query.limits.push_back({column, value});
    std::erase_if(routes, [&](const Whole& route) { return route.*member > most; });
  };
  add("cost", &Whole::cost, made.divisor);
  add("time", &Whole::time, made.divisor);
  add("toll", &Whole::toll, 1);
  add("energy", &Whole::energy, 10);
  add("hops", &Whole::hops, 1);
}

void add_deadline(const TermCase& made, std::vector<Whole>& routes, Query& query, Random& random) {
  if (routes.empty() || random.chance(0.3)) return;
  std::int64_t most =
      std::max<std::int64_t>(0, routes[random.below(routes.size())].time - (random.chance(0.3) ? 1 : 0));
  if (random.chance(0.3)) {
    query.fields.set(Field::slack, 0.25);
    most = std::ranges::min(routes, {}, &Whole::time).time * 5 / 4;
  } else {
    query.fields.set(Field::budget, static_cast<double>(most) / made.made.divisor);
  }
  std::erase_if(routes, [&](const Whole& route) { return route.time > most; });
}

TermTrial random_trial(const TermCase& made, Random& random) {
  const Network& network = made.made.network;
  const Kind kind =
      std::array{Kind::shortest, Kind::fastest, Kind::front, Kind::budget, Kind::budget}[random.below(5)];
  TermTrial trial{route_query(kind, random.below(network.vertex_count), random.below(network.vertex_count))};
  Query& query = trial.query;
  query.texts = term_texts();
  const std::size_t avoid = random.below(avoid_choices.size());
  if (avoid > 0) query.fields.set(Field::avoid, static_cast<double>(avoid));
  if (const std::size_t sum = random.below(sum_choices.size());
      sum > 0 && (kind == Kind::shortest || kind == Kind::budget)) {
    query.fields.set(Field::minimise, static_cast<double>(avoid_choices.size() + sum));
    trial.sum = &sum_choices[sum];
  }
  std::vector<Whole> routes;
  for (const std::vector<RowId>& rows : oracle::every_route(network, query.source, query.target)) {
    const auto is_avoided = [&](RowId row) { return avoid_choices[avoid].passes(made.edges[index_of(row)]); };
    if (std::none_of(rows.begin(), rows.end(), is_avoided)) routes.push_back(made.total_of(rows));
  }
  const auto note = [&](Reason reason) {
    if (routes.empty() && trial.reason == Reason::none) trial.reason = reason;
  };
  note(Reason::unreachable);
  if (kind == Kind::budget) add_deadline(made, routes, query, random);
  note(Reason::too_late);
  if (kind == Kind::budget || kind == Kind::front) add_limits(made, routes, query, random);
  note(Reason::over_limit);
  if (kind == Kind::budget && random.chance(0.2)) query.fields.set(Field::epsilon, 0.25);
  if (random.chance(0.4) && query.limits.size() < 4)
    query.forced_kernel =
        kind == Kind::budget || kind == Kind::front ? Kernel::core_search : Kernel::hierarchy;
  if (kind == Kind::front && !has_column_limits(query) && random.chance(0.5))
    query.forced_kernel = Kernel::dt_graph;

  for (const Whole& route : routes)
    trial.front.emplace_back(trial.sum->scaled(route, made.divisor), route.time);
  trial.front = oracle::front_of(trial.front);
  if (kind != Kind::front && !routes.empty())
    trial.front = {kind == Kind::fastest ? trial.front.back() : trial.front.front()};
  return trial;
}

void expect_route(const TermCase& made, const TermTrial& trial, oracle::CostAndTime best,
                  const Answer& answer) {
  std::vector<RowId> rows;
  for (const Step& step : answer.steps) rows.push_back(step.row);
  const Whole walked = made.total_of(rows);
  const std::int64_t objective = trial.sum->scaled(walked, made.divisor);
  const double unit = 600 * made.made.divisor;
  ASSERT_EQ(answer.cost.value, static_cast<double>(walked.cost) / made.made.divisor);
  ASSERT_LE(answer.lower_bound.value, static_cast<double>(best.first) / unit);
  if (trial.query.fields.has(Field::minimise)) {
    ASSERT_EQ(answer.figures[Figure::objective], static_cast<double>(objective) / unit);
  }
  if (trial.query.fields.has(Field::epsilon)) {
    ASSERT_LE(answer.status, Status::approximate);
    ASSERT_LE(4 * objective, (answer.status == Status::optimal ? 4 : 5) * best.first);
    return;
  }
  ASSERT_EQ(answer.status, Status::optimal);
  ASSERT_EQ(std::pair(objective, walked.time), best);
}

TEST(RowOptions, EveryMixAgreesWithEveryRoute) {
  std::map<Reason, int> seen;
  for (std::uint64_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    Random random(seed);
    const TermCase made(random);
    if (made.edges.empty()) continue;
    std::vector<TermTrial> trials;
    std::vector<Query> queries;
    while (trials.size() < 60) queries.push_back(trials.emplace_back(random_trial(made, random)).query);
    if (seed % 4 == 0) made.made.network.memo.start();  // so that even a few rows are guests
    const auto answers = solve_routes(made.made.network, queries, {.has_index = seed % 2 == 0});
    for (std::size_t row = 0; row < trials.size() && !HasFailure(); ++row) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", row " << row);
      const TermTrial& trial = trials[row];
      ++seen[trial.reason];
      ASSERT_EQ(answers[row].size(), std::max<std::size_t>(1, trial.front.size()));
      ASSERT_EQ(answers[row][0].reason, trial.reason);
      for (std::size_t point = 0; point < trial.front.size(); ++point)
        expect_route(made, trial, trial.front[point], answers[row][point]);
    }
  }
  for (const Reason reason : {Reason::none, Reason::unreachable, Reason::too_late, Reason::over_limit})
    EXPECT_GT(seen[reason], 100);
}

// The fastest route within a cost is a point of the front, for which there is an oracle at this size.
TEST(RowOptions, ALimitOnTheCostFindsEachPointOfAFront) {
  const oracle::RouteCase made =
      oracle::route_case_of(generate_roads({.vertex_count = 400, .has_unrelated_costs = true}, 3));
  const oracle::Front front = oracle::fronts_by_relaxation(made, VertexId{0})[399];
  ASSERT_GT(front.size(), 10U);
  const std::vector<std::string> texts{"time"};
  std::vector<Query> queries;
  for (const auto& point : front) {
    for (const Kernel kernel : {Kernel::label_search, Kernel::core_search}) {
      Query& query = queries.emplace_back(route_query(Kind::budget, 0, 399, kernel));
      query.texts = texts;
      query.fields.set(Field::minimise, 0);
      query.limits = {{"cost", static_cast<double>(point.first)}};
    }
  }
  const auto answers = solve_routes(made.network, queries);
  for (std::size_t row = 0; row < queries.size(); ++row) {
    const auto& point = front[row / 2];
    EXPECT_EQ(answers[row][0].status, Status::optimal);
    EXPECT_EQ(answers[row][0].time.value, static_cast<double>(point.second));
  }
}

// For rows with `view_count` different tests, none of which avoids anything.
std::set<Kernel> kernels_for_views(std::size_t row_count, std::size_t view_count, bool has_limit) {
  static const Network network = generate_roads({.vertex_count = 4000}, 1);
  std::vector<std::string> texts;
  while (texts.size() < view_count) texts.push_back("cost < -" + std::to_string(texts.size()));
  Random random(row_count);
  std::vector<Query> queries;
  while (queries.size() < row_count) {
    const std::size_t source = random.below(4000);
    Query& query = queries.emplace_back(route_query(Kind::budget, source, random.below(4000)));
    query.texts = texts;
    query.fields.set(Field::avoid, static_cast<double>(queries.size() % view_count));
    query.fields.set(has_limit ? Field::max_hops : Field::slack, has_limit ? 70 : 0.1);
  }
  std::set<Kernel> kernels;
  for (const auto& answers : solve_routes(network, queries)) kernels.insert(answers[0].kernel);
  return kernels;
}

TEST(RowOptions, OnlyViewsThatManyRowsShareAreCustomised) {
  EXPECT_EQ(kernels_for_views(200, 2, false), std::set{Kernel::core_search});
  EXPECT_EQ(kernels_for_views(100, 2, true), std::set{Kernel::core_search});
  EXPECT_EQ(kernels_for_views(800, 20, false), std::set{Kernel::core_search});   // more than stay in memory
  EXPECT_EQ(kernels_for_views(100, 100, false), std::set{Kernel::core_search});  // as guests
  EXPECT_EQ(kernels_for_views(10, 10, false), std::set{Kernel::label_search});
}

// Each row closes a band of costs of its own, from a few edges to a third of them.
TEST(RowOptions, GuestsFindTheRoutesOfTheNetworkWithoutTheirEdges) {
  constexpr std::size_t size = 300;
  const Network network = generate_roads({.vertex_count = size, .has_unrelated_costs = true}, 5);
  network.memo.start();
  std::vector<Cost> costs(network.edges->cost.begin(), network.edges->cost.end());
  std::sort(costs.begin(), costs.end());
  Random random(2);
  std::size_t unreachable_count = 0;
  for (int trial = 0; trial < 40 && !HasFailure(); ++trial) {
    const std::size_t first = random.below(costs.size() / 2);
    const Cost low = costs[first];
    const Cost high = costs[first + random.below(costs.size() / (trial % 2 == 0 ? 3 : 30))];
    const std::vector<std::string> texts{"cost >= " + std::to_string(low.value) +
                                         " and cost <= " + std::to_string(high.value)};
    oracle::RouteCase open = oracle::route_case_of(network);
    for (Cost& cost : open.network.edges->cost) cost = low <= cost && cost <= high ? Cost::infinite() : cost;
    const std::size_t source = random.below(size);
    const std::size_t target = (source + 1 + random.below(size - 1)) % size;
    const oracle::Front front = oracle::fronts_by_relaxation(open, id_at<VertexId>(source))[target];
    const auto middle = front.empty() ? oracle::CostAndTime{} : front[front.size() / 2];
    std::vector<Query> queries{
        route_query(Kind::shortest, source, target), route_query(Kind::fastest, source, target),
        route_query(Kind::budget, source, target, Kernel::none, static_cast<double>(middle.second)),
        route_query(Kind::front, source, target)};
    for (Query& query : queries) {
      query.texts = texts;
      query.fields.set(Field::avoid, 0);
    }
    oracle::Front found;
    for (const auto& answers : solve_routes(network, queries, {.has_index = true})) {
      for (const Answer& answer : answers) {
        EXPECT_TRUE(answer.kernel == Kernel::hierarchy || answer.kernel == Kernel::core_search);
        if (answer.status == Status::optimal) found.emplace_back(answer.cost.value, answer.time.value);
        EXPECT_EQ(answer.reason, front.empty() ? Reason::unreachable : Reason::none);
      }
    }
    oracle::Front expected = front;
    if (!front.empty()) expected.insert(expected.begin(), {front.front(), front.back(), middle});
    EXPECT_EQ(found, expected) << texts[0];
    unreachable_count += front.empty() ? 1U : 0U;
  }
  EXPECT_GT(unreachable_count, 0U);
}

}  // namespace
}  // namespace pathmill
