#include <gtest/gtest.h>

#include <set>

#include "kernels/contacts/instants/reach_search.hpp"
#include "kernels/contacts/lasting/interval_search.hpp"
#include "kernels/contacts/lasting/restless_sweep.hpp"
#include "kernels/contacts/lasting/swept_bounds.hpp"
#include "tests/oracles/lasting_chains.hpp"

namespace pathmill {
namespace {

constexpr VertexId nobody = no_id<VertexId>;
constexpr std::array objectives{ChainObjective::fewest_hops, ChainObjective::fewest_hops_then_earliest,
                                ChainObjective::earliest_arrival, ChainObjective::any_chain};

// A random case in whole numbers for the oracle. The kernels get every third one in decimals.
class Case {
 public:
  explicit Case(std::uint64_t seed)
      : random(seed),
        whole_(oracle::random_lasting_network(random, seed % 4 != 0)),
        limits_(oracle::random_lasting_limits(random, whole_)),
        is_decimal_(seed % 3 == 0),
        network_(converted(whole_)),
        index_(index_contacts(network_, store_)),
        timeline_(network_, index_),
        finder(make_chain_finder(contacts(), best_instruction_set())),
        reach(network_.vertex_count, *finder) {
    for (const VertexId source : people())
      best.push_back(oracle::best_lasting_chains(whole_, source, limits_));
  }

  TimedContacts contacts() const { return {network_, index_, timeline_}; }
  IdRange<VertexId> people() const { return IdRange<VertexId>(whole_.vertex_count); }

  ChainQuery query(VertexId source, VertexId target) const {
    const auto instant_or = [&](double time, Instant otherwise) {
      return std::isnan(time) ? otherwise : instant(time);
    };
    ChainQuery query{
        source,
        target,
        std::isnan(limits_.min_wait) ? Duration{0} : duration(limits_.min_wait),
        std::isnan(limits_.max_wait) ? Duration::infinite() : duration(limits_.max_wait),
        {instant_or(limits_.depart, Instant::always()), instant_or(limits_.depart_by, Instant::never())},
        {instant_or(limits_.arrive_after, Instant::always()),
         instant_or(limits_.arrive_by, Instant::never())},
        std::isnan(limits_.max_hops) ? endless_hops : static_cast<Hops>(limits_.max_hops)};
    if (limits_.depart_is_infection) query.source_infected = instant(limits_.depart);
    if (!limits_.avoided.empty()) query.avoided = &limits_.avoided;
    return query;
  }

  // An undecided result may only claim a true bound.
  void expect_right(VertexId source, VertexId target, ChainObjective objective,
                    const ChainResult& result) const {
    const auto found = best[source].find(target);
    if (found == best[source].end()) {
      EXPECT_TRUE(result.chain.empty());
      return;
    }
    const oracle::BestLastingChains& truth = found->second;
    if (!result.is_decided) {
      EXPECT_LE(result.least_hops, truth.fewest_hops);
      return;
    }
    ASSERT_FALSE(result.chain.empty());
    EXPECT_TRUE(is_chain(result.chain));
    if (objective == ChainObjective::any_chain) return;
    const bool is_earliest = objective == ChainObjective::earliest_arrival;
    EXPECT_EQ(result.chain.size(), is_earliest ? truth.hops_of_first : truth.fewest_hops);
    if (objective == ChainObjective::fewest_hops) return;
    EXPECT_NEAR(finder->moments(query(source, target), result.chain).back().value,
                instant(is_earliest ? truth.first_arrival : truth.arrival_of_fewest).value,
                is_decimal_ ? 1e-9 : 0);
  }

  Random random;

 private:
  Instant instant(double time) const { return {is_decimal_ ? (time + 1000) / 10 : time}; }
  Duration duration(double wait) const { return {is_decimal_ ? wait / 10 : wait}; }

  Network converted(Network network) const {
    VertexTable& own = network.vertices;
    for (std::vector<Instant>* column : std::initializer_list<std::vector<Instant>*>{
             &network.contacts->time, &network.contacts->end, &own.infected_from, &own.infected_by,
             &own.infectious_from, &own.infectious_until, &own.isolated_from}) {
      for (Instant& time : *column) time = instant(time.value);
    }
    for (auto* column : {&own.min_wait, &own.max_wait}) {
      for (Duration& wait : *column) wait = duration(wait.value);
    }
    return network;
  }

  Network whole_;
  oracle::ChainLimits limits_;
  bool is_decimal_;
  Network network_;
  ArrayStore store_;
  ContactIndex index_;
  Timeline timeline_;

 public:
  std::unique_ptr<ChainFinder> finder;
  ReachSearch reach;
  IdVector<VertexId, std::map<VertexId, oracle::BestLastingChains>> best;
};

// Every other case is cut short at random.
Limits limits_for(Case& each, std::uint64_t seed) {
  if (seed / 12 % 2 == 0) return {};
  return each.random.chance(0.7)
             ? Limits{.effort = each.random.below(std::uint64_t{2} << each.random.below(10))}
             : Limits{.memory = each.random.below(6000)};
}

TEST(LastingContacts, PairsMatchBruteForce) {
  std::array<int, 2> decided{};
  for (std::uint64_t seed = 0; seed < 2400; ++seed) {
    Case each(seed);
    const VertexId source{0};
    for (const VertexId target : each.people()) {
      if (target == source) continue;
      for (const ChainObjective objective : objectives) {
        const Limits limits = limits_for(each, seed);
        Allowance allowance(limits);
        const ChainResult result =
            each.finder->between(each.query(source, target), objective, Kernel::cascade, allowance);
        EXPECT_TRUE(result.is_decided || allowance.is_halted());
        ++decided[result.is_decided ? 1 : 0];
        each.expect_right(source, target, objective, result);
      }
    }
    ASSERT_FALSE(HasFailure()) << "seed " << seed;
  }
  EXPECT_GT(decided[0], 3000);
}

void expect_reach_right(Case& each, VertexId origin, const ReachGoal& goal, const Limits& limits) {
  const bool is_forward = goal.direction == TimeDirection::forward;
  Allowance allowance(limits);
  std::map<VertexId, ChainResult> rows;
  for (Reached& row : each.reach.run(is_forward ? each.query(origin, nobody) : each.query(nobody, origin),
                                     goal, allowance)) {
    EXPECT_TRUE(row.result.is_decided || allowance.is_halted());
    rows[row.person] = std::move(row.result);
  }
  const ChainResult unlisted = rows.contains(nobody) ? rows[nobody] : ChainResult{{}, true};
  for (const VertexId person : each.people()) {
    if (person == origin ||
        (goal.wanted && std::count(goal.wanted->begin(), goal.wanted->end(), person) == 0)) {
      EXPECT_FALSE(rows.contains(person));
    } else {
      each.expect_right(is_forward ? origin : person, is_forward ? person : origin, goal.objective,
                        rows.contains(person) ? rows[person] : unlisted);
    }
  }
}

TEST(LastingContacts, ReachMatchesBruteForce) {
  const std::array few{VertexId{2}, VertexId{4}};
  for (std::uint64_t seed = 0; seed < 2400; ++seed) {
    Case each(seed);
    for (const ChainObjective objective : objectives) {
      expect_reach_right(each, VertexId{0}, {TimeDirection::forward, objective}, limits_for(each, seed));
      expect_reach_right(each, VertexId{1}, {TimeDirection::forward, objective, Kernel::cascade, few},
                         limits_for(each, seed));
    }
    for (const ChainObjective objective : {ChainObjective::fewest_hops, ChainObjective::any_chain})
      expect_reach_right(each, VertexId{0}, {TimeDirection::backward, objective}, limits_for(each, seed));
    ASSERT_FALSE(HasFailure()) << "seed " << seed;
  }
}

TEST(LastingContacts, SweepsBoundTheChains) {
  std::size_t sure = 0;
  std::size_t open_without_chain = 0;
  for (std::uint64_t seed = 0; seed < 2400; ++seed) {
    Case each(seed);
    std::vector<VertexId> origins;
    while (origins.size() < 70) origins.push_back(id_at<VertexId>(origins.size() % each.people().size()));
    MultiSourceSweep sweep(each.people().size());
    for (const TimeDirection direction : {TimeDirection::forward, TimeDirection::backward}) {
      Allowance allowance;
      const auto bounds =
          sweep_bounds(each.contacts(), each.query(nobody, nobody), direction, origins, sweep, allowance);
      if (!bounds) continue;
      for (const std::size_t at : {std::size_t{0}, std::size_t{3}, std::size_t{69}}) {
        std::set<VertexId> truth;
        for (const VertexId person : each.people()) {
          if (direction == TimeDirection::forward ? each.best[origins[at]].contains(person)
                                                  : each.best[person].contains(origins[at]))
            truth.insert(person);
        }
        for (const auto& [person, set] : bounds->joined) {
          if (!set.has(at)) continue;
          ASSERT_EQ(truth.erase(person), 1) << "seed " << seed;
          ++sure;
        }
        for (const VertexId person : bounds->open_for(at)) open_without_chain += 1 - truth.erase(person);
        ASSERT_TRUE(truth.empty()) << "seed " << seed;
      }
    }
  }
  EXPECT_GT(sure, 20'000);
  EXPECT_GT(open_without_chain, 500);
}

TEST(LastingContacts, RestlessSweepGivesTheBestChains) {
  std::size_t pairs = 0;
  std::size_t missed = 0;
  for (std::uint64_t seed = 0; seed < 4000; ++seed) {
    Case each(seed);
    const ChainQuery query = each.query(nobody, nobody);
    if (!RestlessSweep::can_answer(each.contacts().network, each.contacts().index, query)) continue;
    std::vector<VertexId> people;
    for (const VertexId person : each.people()) people.push_back(person);
    RestlessSweep sweep(people.size());
    Allowance allowance;
    ASSERT_TRUE(sweep.run(each.contacts(), query, people, people, allowance));
    for (const VertexId source : people) {
      pairs += each.best[source].size();
      for (const VertexId target : people) {
        Chain chain = sweep.chain_to(target, index_of(source), allowance);
        if (chain.empty()) {
          missed += each.best[source].count(target);
        } else {
          each.expect_right(source, target, ChainObjective::fewest_hops_then_earliest,
                            {std::move(chain), true});
        }
      }
    }
    ASSERT_FALSE(HasFailure()) << "seed " << seed;
  }
  EXPECT_GT(pairs, 10'000);
  EXPECT_LT(missed, pairs / 20);  // those whose best walks all have loops
}

// Rooms whose occupants stay for many waits, and can keep an infection alive only by taking turns.
TEST(LastingContacts, MatchesBruteForceWhereRoomsMustBridgeTime) {
  std::size_t longest = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Random random(seed);
    constexpr std::size_t beds = 4;
    Network network;
    network.vertex_count = 5 * beds;
    ContactTable& contacts = network.contacts.emplace();
    const auto add = [&](std::size_t one, std::size_t other, std::size_t start, std::size_t length) {
      contacts.source.push_back(id_at<VertexId>(one));
      contacts.target.push_back(id_at<VertexId>(other));
      contacts.time.push_back({static_cast<double>(start)});
      contacts.end.push_back({static_cast<double>(start + length)});
    };
    for (std::size_t person = 0; person < network.vertex_count; ++person) {
      for (std::size_t other = person / beds * beds; other < person; ++other)
        add(person, other, random.below(8), 40);
      if (person >= beds)
        add(person, person - 1 - random.below(beds), person / beds * 6 + random.below(5), random.below(2));
    }
    const double none = not_given;
    const auto best =
        oracle::best_lasting_chains(network, VertexId{0}, {none, 2, none, none, 4, none, none, false, {}});
    ArrayStore store;
    const ContactIndex index = index_contacts(network, store);
    const Timeline timeline(network, index);
    IntervalSearch search({network, index, timeline});
    for (const VertexId target : IdRange<VertexId>(VertexId{1}, id_at<VertexId>(network.vertex_count))) {
      Allowance allowance;
      const ChainResult result = search.between({VertexId{0}, target, {0}, {2}, {Instant::always(), {4}}, {}},
                                                ChainObjective::fewest_hops, Kernel::cascade, allowance);
      ASSERT_TRUE(result.is_decided);
      ASSERT_EQ(result.chain.size(), best.contains(target) ? best.at(target).fewest_hops : 0)
          << "seed " << seed;
      longest = std::max(longest, result.chain.size());
    }
  }
  EXPECT_GE(longest, 14);
}

}  // namespace
}  // namespace pathmill
