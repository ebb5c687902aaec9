// Every mix of kind, places to wait, paid time, a free start, limits, `avoid` and turns, against the brute
// force.
#include <fmt/format.h>

#include <cmath>
#include <map>

#include "kernels/model/turn_rules.hpp"
#include "tests/jobs/roads/timed/timed_batch.hpp"
#include "tests/oracles/dispatch_oracle.hpp"
#include "tests/oracles/timed_oracle.hpp"

namespace pathmill {
namespace {

using dispatch_oracle::Arrival;
using dispatch_oracle::Order;
using dispatch_oracle::unlimited;

constexpr long oracle_span = 50;  // of a trip without a deadline, or without a first departure
constexpr double close_enough = 1e-3;

double whole_below(Random& random, std::uint64_t bound) { return static_cast<double>(random.below(bound)); }

Network network_with_columns(Random& random) {
  Network network = timed_oracle::random_network(random);
  // More edges, back and forth, so that most trips have a route and some have a block to drive round.
  EdgeTable& edges = *network.edges;
  for (std::size_t count = random.chance(0.8) ? 2 * network.vertex_count : 0; count-- > 0;) {
    const std::size_t tail = count / 2;
    const std::size_t head = (tail + (count % 2 == 0 ? 1 : network.vertex_count - 1)) % network.vertex_count;
    edges.source.push_back(id_at<VertexId>(tail));
    edges.target.push_back(id_at<VertexId>(head));
    edges.cost.push_back({whole_below(random, 2)});
    edges.time.push_back({whole_below(random, 4)});
    edges.cost_profile.push_back(
        random.chance(0.5) ? id_at<ProfileId>(random.below(network.cost_profiles.size())) : no_id<ProfileId>);
    edges.time_profile.push_back(
        random.chance(0.2) ? id_at<ProfileId>(random.below(network.time_profiles.size())) : no_id<ProfileId>);
  }
  // Gates that open only for a moment, between which one who may not wait has to drive about.
  if (random.chance(0.4)) {
    for (ProfilePoint& point : network.cost_profiles.points.edit()) point.value = unlimited;
    ProfileTable& tolls = network.cost_profiles;
    for (std::size_t gate = 0; gate < tolls.size(); ++gate) {
      const std::size_t first = tolls.first_point[gate];
      tolls.points.edit()[first + random.below(tolls.first_point[gate + 1] - first)].value = 0;
    }
  }
  const auto column = [&](const char* name, std::size_t size, std::uint64_t bound) {
    std::vector<double> values(size);
    for (double& value : values) value = whole_below(random, bound);
    return number_column(name, values);
  };
  network.edges->columns.set(column("energy", network.edges->size(), 4));
  network.edges->columns.set(column("height", network.edges->size(), 6));
  network.vertices.columns.set(column("stop", network.vertex_count, 2));
  return network;
}

void add_turns(Network& network, Random& random) {
  const EdgeTable& edges = *network.edges;
  TurnRules rules;
  rules.u_turn = {std::array{0.0, 2.0, unlimited}[random.below(3)]};
  for (const RowId from : edges.source.ids()) {
    for (const RowId to : edges.source.ids()) {
      if (edges.target[from] != edges.source[to] || random.chance(0.6)) continue;
      const Duration time{random.chance(0.3) ? unlimited : whole_below(random, 4)};
      rules.listed.push_back({forward_on(from), forward_on(to), {whole_below(random, 3)}, time});
    }
  }
  network.turns = std::make_shared<TurnRules>(std::move(rules));
}

// One question, as the adapter and as the brute force take it.
struct Dispatch {
  Query query;
  Order order;
  double value_of_time = 0;
  bool has_deadline = false;
};

class DispatchMaker {
 public:
  DispatchMaker(const Network& network, Random& random) : network_(network), random_(random) {
    texts_.reserve(1000);
  }

  Dispatch next() {
    const std::size_t source = random_.below(network_.vertex_count);
    const std::size_t target =
        (source + 1 + random_.below(std::min<std::size_t>(5, network_.vertex_count - 1))) %
        network_.vertex_count;
    const long time = static_cast<long>(random_.below(45)) - 10;
    Dispatch one{
        timed_query(source, target, static_cast<double>(time)),
        {id_at<VertexId>(source), id_at<VertexId>(target), time, time + oracle_span, time, {}, costs()}};
    one.query.kind = std::array{Kind::fastest, Kind::latest, Kind::window, Kind::window}[random_.below(4)];
    if (one.query.kind == Kind::window) add_window(one);
    if (one.query.kind == Kind::latest) {
      one.query.fields.set(Field::depart, not_given);
      one.query.fields.set(Field::arrive_by, static_cast<double>(time));
      one.order.depart = time - oracle_span;
      one.order.deadline = time;
    }
    if (network_.turns)
      one.order.turn = [this](RowId from, VertexId via, RowId to) { return price(from, via, to); };
    add_waits(one);
    add_limits(one);
    if (random_.chance(0.25)) {
      set_text(one, Field::avoid, "height < 1");
      for (std::size_t row = 0; row < one.order.weights.size(); ++row)
        if (column("height")[row] < 1) one.order.weights[row] = unlimited;
    }
    return one;
  }

  std::span<const std::string> texts() const { return texts_; }

 private:
  const std::vector<double>& column(const char* name) const {
    return network_.edges->columns.find(name)->numbers;
  }
  std::vector<double> costs() const {
    std::vector<double> values;
    for (const Cost cost : network_.edges->cost) values.push_back(cost.value);
    return values;
  }
  dispatch_oracle::TurnPrice price(RowId from, VertexId via, RowId to) const {
    const Heading onward = network_.edges->source[to] == via ? forward_on(to) : backward_on(to);
    const Turn turn = price_of_turn(network_, heading_to(*network_.edges, from, via), onward);
    return {turn.cost, turn.time};
  }
  void set_text(Dispatch& one, Field field, std::string text) {
    one.query.fields.set(field, static_cast<double>(texts_.size()));
    texts_.push_back(std::move(text));
  }

  void add_window(Dispatch& one) {
    Order& order = one.order;
    if (random_.chance(0.6)) {
      one.value_of_time = std::array{0.0, 0.25, 1.0, 3.0}[random_.below(4)];
      order.cost_factor = std::array{0.0, 1.0, 1.0, 2.0}[random_.below(4)];
      const double per_energy = random_.chance(0.3) ? 2 : 0;
      set_text(one, Field::minimise,
               fmt::format("{}*cost + {}*time{}", order.cost_factor, one.value_of_time,
                           per_energy > 0 ? " + 2*energy" : ""));
      for (std::size_t row = 0; row < order.weights.size(); ++row)
        order.weights[row] = order.cost_factor * order.weights[row] + per_energy * column("energy")[row];
    }
    if (random_.chance(0.4)) {
      order.start_by += static_cast<long>(random_.below(30));
      one.query.fields.set(Field::depart_by, static_cast<double>(order.start_by));
    }
    one.has_deadline = one.value_of_time == 0 || random_.chance(0.5);
    if (!one.has_deadline) return;
    order.deadline = order.depart + static_cast<long>(random_.below(40));
    one.query.fields.set(Field::arrive_by, static_cast<double>(order.deadline));
  }

  void add_waits(Dispatch& one) {
    const std::size_t rule = random_.below(3);
    set_text(one, Field::wait_at, std::array{"anywhere", "source", "stops"}[rule]);
    for (const double stop : network_.vertices.columns.find("stop")->numbers)
      one.order.may_wait.push_back(rule == 0 || (rule == 2 && stop == 1));
  }

  void add_limits(Dispatch& one) {
    if (random_.chance(0.5)) return;
    const auto limit = [&](std::string_view name, std::uint64_t bound) {
      one.query.limits.push_back({name, whole_below(random_, bound)});
      return one.query.limits.back().most;
    };
    if (random_.chance(0.4)) one.order.bounds.push_back({column("energy"), limit("energy", 9)});
    if (random_.chance(0.4)) one.order.bounds.push_back({costs(), limit("cost", 35), true});
    if (random_.chance(0.3)) one.order.most_time = limit("time", 16);
    if (random_.chance(0.3)) {
      one.order.bounds.push_back(
          {std::vector<double>(network_.edges->size(), 1), 1 + whole_below(random_, 5)});
      one.query.fields.set(Field::max_hops, one.order.bounds.back().most);
    }
  }

  const Network& network_;
  Random& random_;
  std::vector<std::string> texts_;
};

using Counts = std::map<std::string, int>;

void expect_reason(const Network& network, const Dispatch& one, const Answer& answer) {
  Order free = one.order;
  free.bounds.clear();
  free.most_time = unlimited;
  if (!dispatch_oracle::arrivals(network, free).empty()) {
    ASSERT_EQ(answer.reason, Reason::over_limit);
    return;
  }
  if (!one.has_deadline) return;
  free.deadline = free.depart + oracle_span;
  double earliest = unlimited;
  for (const Arrival& arrival : dispatch_oracle::arrivals(network, free))
    earliest = std::min(earliest, arrival.time);
  ASSERT_NE(answer.reason, Reason::over_limit);
  if (earliest == unlimited) return;
  ASSERT_EQ(answer.reason, Reason::too_late);
  ASSERT_NEAR(answer.least_time.value, earliest - static_cast<double>(free.depart), close_enough);
}

void expect_best(const Network& network, const Dispatch& one, const Answer& answer, Counts& counts) {
  const Kind kind = one.query.kind;
  const auto objective = [&](const Arrival& arrival) {
    return kind == Kind::fastest  ? arrival.time
           : kind == Kind::latest ? -arrival.start
                                  : arrival.weight + one.value_of_time * (arrival.time - arrival.start);
  };
  Arrival best{};
  double least = unlimited;
  for (const Arrival& arrival : dispatch_oracle::arrivals(network, one.order)) {
    if (std::pair{objective(arrival), arrival.time} >= std::pair{least, best.time}) continue;
    least = objective(arrival);
    best = arrival;
  }
  ++counts[std::string(name_of(answer.reason))];
  if (answer.status == Status::none) {
    ASSERT_EQ(least, unlimited);
    return expect_reason(network, one, answer);
  }
  ASSERT_EQ(answer.status, Status::optimal);
  const double found = kind == Kind::fastest  ? answer.arrive.value
                       : kind == Kind::latest ? -answer.depart.value
                                              : answer.lower_bound.value;
  ASSERT_LE(found, least + close_enough);
  if (answer.arrive.value > static_cast<double>(one.order.deadline) + 1e-9 ||
      answer.depart.value < static_cast<double>(one.order.depart)) {
    ASSERT_FALSE(one.has_deadline && answer.arrive.value > static_cast<double>(one.order.deadline) + 1e-7);
    return;  // beyond what the brute force looked at
  }
  ASSERT_NEAR(found, least, close_enough);
  if (kind == Kind::window && one.value_of_time == 0) {
    ASSERT_NEAR(answer.arrive.value, best.time, close_enough);
  }
  std::vector<VertexId> passed;
  for (const Step& step : answer.steps) passed.push_back(step.vertex);
  std::sort(passed.begin(), passed.end());
  counts["circling"] += std::adjacent_find(passed.begin(), passed.end()) != passed.end() ? 1 : 0;
}

std::string describe(const Query& query, const SolveOptions& options) {
  std::string text = fmt::format("{} from {} to {}, index={}", name_of(query.kind), index_of(query.source),
                                 index_of(query.target), options.has_index);
  for (const Field field : all_fields) {
    if (!query.fields.has(field)) continue;
    text += is_text(field) ? fmt::format(" {}='{}'", name_of(field), query.text(field))
                           : fmt::format(" {}={}", name_of(field), query.fields.number(field));
  }
  for (const Limit& limit : query.limits) text += fmt::format(" max_{}={}", limit.column, limit.most);
  return text;
}

void check_dispatches(const Network& network, Random& random, Counts& counts) {
  DispatchMaker maker(network, random);
  std::vector<Dispatch> dispatches;
  std::vector<Query> queries;
  while (dispatches.size() < 6) queries.push_back(dispatches.emplace_back(maker.next()).query);
  for (Query& query : queries) query.texts = maker.texts();
  // Rows that are repeated get a view, and a customisation, of their own.
  if (random.chance(0.2)) queries.insert(queries.end(), 10, Query(queries.front()));
  SolveOptions options;
  options.has_index = random.chance(0.5);
  const std::vector<Answer> answers = answer_timed(network, queries, options, {.effort = 10'000'000});
  for (std::size_t index = 0; index < dispatches.size(); ++index) {
    SCOPED_TRACE(describe(queries[index], options));
    expect_best(network, dispatches[index], answers[index], counts);
  }
}

TEST(DispatchBruteForce, EveryMixOfRulesMatches) {
  Counts counts;
  for (std::uint64_t seed = 0; seed < 800 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    check_dispatches(network_with_columns(random), random, counts);
  }
  EXPECT_GT(counts["none"], 1500);
  EXPECT_GT(counts["over_limit"], 200);
  EXPECT_GT(counts["too_late"], 50);
  EXPECT_GT(counts["circling"], 1);
}

TEST(DispatchBruteForce, SoItDoesWithTurns) {
  Counts counts;
  for (std::uint64_t seed = 100'000; seed < 100'150 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Network network = network_with_columns(random);
    add_turns(network, random);
    check_dispatches(network, random, counts);
  }
  EXPECT_GT(counts["none"], 400);
  EXPECT_GT(counts["circling"], 10);
}

// Here a whole range of starts takes exactly `max_time`, and rounding once cut it down to its first.
TEST(DispatchBruteForce, ARangeOfStartsThatJustMeetsTheLimitOnTimeIsKept) {
  Counts counts;
  Random random(2204);
  check_dispatches(network_with_columns(random), random, counts);
}

}  // namespace
}  // namespace pathmill
