// Each exact kernel alone, on subgraphs that hold every contact, so that no earlier step does its work.
#include <gtest/gtest.h>

#include <functional>

#include "kernels/contacts/instants/above_bound.hpp"
#include "kernels/contacts/instants/backtracking.hpp"
#include "kernels/contacts/instants/branch_and_bound.hpp"
#include "kernels/contacts/instants/cascade.hpp"
#include "kernels/contacts/instants/sieve.hpp"
#include "tests/oracles/chains.hpp"

namespace pathmill {
namespace {

using SubgraphKernel = std::function<void(const EventSubgraph&, HopBounds&, Allowance&)>;

EventSubgraph whole_subgraph(const Network& network, const ChainQuery& question) {
  const ContactTable& contacts = *network.contacts;
  std::vector<DirectedContact> arcs;
  const auto add = [&](VertexId from, VertexId to, RowId row) {
    if (from == to || to == question.source || from == question.target) return;
    if (from == question.source || network.vertices.is_passable(from))
      arcs.push_back({from, to, contacts.time[row], row});
  };
  for (const RowId row : contacts.time.ids()) {
    add(contacts.source[row], contacts.target[row], row);
    if (!contacts.directed) add(contacts.target[row], contacts.source[row], row);
  }
  return {arcs, question, WaitRule(question, network.vertices, {0}), question.max_hops};
}

ChainQuery question_between(std::uint32_t source, std::uint32_t target, double max_wait, Hops max_hops) {
  return {VertexId{source}, VertexId{target}, {0}, {max_wait}, {}, {}, max_hops};
}

Chain solve_with(const SubgraphKernel& kernel, const Network& network, const ChainQuery& question) {
  HopBounds bounds(question.max_hops);
  Allowance allowance;
  kernel(whole_subgraph(network, question), bounds, allowance);
  EXPECT_TRUE(bounds.is_settled());
  return bounds.chain();
}

// A chain is valid if the network of its contacts alone has a chain of its length.
bool is_valid(const Network& network, const ChainQuery& question, const Fields& limits, const Chain& chain) {
  std::vector<oracle::Contact> contacts;
  for (const Step& step : chain) {
    const ContactTable& table = *network.contacts;
    contacts.push_back({static_cast<std::uint32_t>(table.source[step.row]),
                        static_cast<std::uint32_t>(table.target[step.row]), table.time[step.row].value});
  }
  Network part = oracle::contact_network(network.vertex_count, contacts, network.contacts->directed);
  part.vertices = network.vertices;
  const auto best = oracle::best_chains(part, question.source, limits);
  return best.contains(question.target) && best.at(question.target).fewest_hops == chain.size();
}

void expect_brute_force(const SubgraphKernel& kernel) {
  int walks_without_chain = 0;
  for (std::uint64_t seed = 0; seed < 2500; ++seed) {
    Random random(seed);
    const Network network = oracle::random_contact_network(random);
    auto question = question_between(0, 0, static_cast<double>(1 + random.below(2)),
                                     static_cast<Hops>(5 + random.below(6)));
    question.min_wait = {random.chance(0.3) ? 1.0 : 0.0};
    Fields limits;
    limits.set(Field::min_wait, question.min_wait.value);
    limits.set(Field::max_wait, question.max_wait.value);
    limits.set(Field::max_hops, question.max_hops);
    const auto best = oracle::best_chains(network, question.source, limits);
    for (const VertexId target : IdRange<VertexId>(VertexId{1}, id_at<VertexId>(network.vertex_count))) {
      question.target = target;
      const Chain chain = solve_with(kernel, network, question);
      ASSERT_EQ(chain.size(), best.contains(target) ? best.at(target).fewest_hops : 0) << "seed " << seed;
      ASSERT_TRUE(chain.empty() || is_valid(network, question, limits, chain)) << "seed " << seed;
      if (chain.empty() && oracle::fewest_walk_hops(network, question.source, target, limits) > 0)
        ++walks_without_chain;
    }
  }
  EXPECT_GT(walks_without_chain, 100);
}

SubgraphKernel algebraic(decltype(sieve_chains) kernel,
                         InstructionSet instructions = best_instruction_set()) {
  return [=](const EventSubgraph& subgraph, HopBounds& bounds, Allowance& allowance) {
    kernel(subgraph, instructions, 7, bounds, allowance);
  };
}

TEST(BranchAndBound, MatchesBruteForceFromEitherEnd) {
  for (const TimeDirection direction : {TimeDirection::forward, TimeDirection::backward}) {
    expect_brute_force([=](const EventSubgraph& subgraph, HopBounds& bounds, Allowance& allowance) {
      branch_and_bound(subgraph, direction, bounds, allowance);
    });
  }
}

TEST(Backtracking, MatchesBruteForceFromEitherEndAndFromEitherBound) {
  for (const auto method : {&Backtracking::deepen, &Backtracking::improve}) {
    expect_brute_force([=](EventSubgraph subgraph, HopBounds& bounds, Allowance& allowance) {
      const auto direction = subgraph.size() % 2 == 0 ? TimeDirection::forward : TimeDirection::backward;
      std::invoke(method, Backtracking(subgraph, direction, bounds), allowance);
    });
  }
}

// A group meets at random for about as many waits as it has members. The source and the target each meet two
// of them.
Network lingering_group(Random& random, std::uint32_t members) {
  const auto member = [&] { return 2 + static_cast<std::uint32_t>(random.below(members)); };
  const auto end = 2.0 * members - static_cast<double>(random.below(5));
  std::vector<oracle::Contact> contacts{
      {0, member(), 0}, {0, member(), 0}, {member(), 1, end}, {member(), 1, end}};
  for (double time = 1; time < end; ++time) {
    for (std::uint64_t count = 2 + random.below(4); count > 0; --count)
      contacts.push_back({member(), member(), time});
  }
  return oracle::contact_network(members + 2, contacts);
}

TEST(Backtracking, MatchesBruteForceWhenItIsBrokenOffToCountPeople) {
  std::size_t counted = 0;
  std::size_t chains = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    Random random(seed);
    const Network network = lingering_group(random, 5 + static_cast<std::uint32_t>(random.below(4)));
    const auto question = question_between(0, 1, 2, endless_hops);
    const auto in_short_turns = [&](EventSubgraph subgraph, HopBounds& bounds, Allowance& allowance) {
      std::array searches{Backtracking(subgraph, TimeDirection::forward, bounds),
                          Backtracking(subgraph, TimeDirection::backward, bounds)};
      for (std::uint64_t turn = 0; !bounds.is_settled(); ++turn) {
        Backtracking& search = searches[turn % 2];
        with_quota(allowance, 100 + 10 * turn,
                   [&](Allowance& part) { turn % 3 == 0 ? search.deepen(part) : search.improve(part); });
        search.count_people(allowance);
        if (turn % 5 == 4) subgraph.spread_potentials(bounds.upper(), allowance);
      }
      counted += searches[0].bottleneck_count() + searches[1].bottleneck_count() > 0 ? 1U : 0U;
    };
    const Chain chain = solve_with(in_short_turns, network, question);
    Fields limits;
    limits.set(Field::max_wait, 2);
    const auto best = oracle::best_chains(network, question.source, limits);
    ASSERT_EQ(chain.size(), best.contains(question.target) ? best.at(question.target).fewest_hops : 0)
        << "seed " << seed;
    ASSERT_TRUE(chain.empty() || is_valid(network, question, limits, chain)) << "seed " << seed;
    chains += chain.empty() ? 0U : 1U;
  }
  EXPECT_GT(counted, 100);
  EXPECT_GT(chains, 100);
}

// Everyone meets everyone at each of the times, and each member can bridge one wait.
Network group_that_stays(std::uint32_t members, std::uint32_t waits) {
  std::vector<oracle::Contact> contacts;
  for (std::uint32_t one = 2; one < members + 2; ++one) {
    contacts.push_back({0, one, 0});
    contacts.push_back({one, 1, static_cast<double>(waits)});
    for (std::uint32_t other = 2; other < one; ++other) {
      for (std::uint32_t time = 1; time < waits; ++time)
        contacts.push_back({one, other, static_cast<double>(time)});
    }
  }
  // Bystanders keep the mere number of people from bounding the hops.
  for (std::uint32_t other = members + 2; other < 2 * members; ++other) contacts.push_back({0, other, 0});
  return oracle::contact_network(std::size_t{2} * members, contacts);
}

TEST(Cascade, CountsAGroupInsteadOfTryingItsSubsets) {
  constexpr std::uint32_t members = 24;
  for (const std::uint32_t waits : {members, members + 1}) {
    const Network network = group_that_stays(members, waits);
    EventSubgraph subgraph = whole_subgraph(network, question_between(0, 1, 1, endless_hops));
    HopBounds bounds(endless_hops);
    Allowance allowance({.effort = 1U << 24});
    cascade(subgraph, best_instruction_set(), 1, bounds, allowance);
    EXPECT_TRUE(bounds.is_settled());
    EXPECT_EQ(bounds.chain().size(), waits == members ? members + 1 : 0);
  }
}

// Each of many walks passes its own person twice, so more people get in the way than have a bit.
TEST(Backtracking, GoesOnWhenTooManyPeopleHaveStoodInTheWay) {
  constexpr std::uint32_t walks = 300;
  std::vector<oracle::Contact> contacts;
  for (std::uint32_t walk = 0; walk < walks; ++walk) {
    const std::uint32_t hub = 2 + 3 * walk;
    contacts.insert(contacts.end(),
                    {{0, hub, 0}, {hub, hub + 1, 1}, {hub + 1, hub + 2, 2}, {hub + 2, hub, 3}, {hub, 1, 4}});
  }
  const auto improve = [](EventSubgraph subgraph, HopBounds& bounds, Allowance& allowance) {
    Backtracking(subgraph, TimeDirection::forward, bounds).improve(allowance);
  };
  const auto question = question_between(0, 1, 1, endless_hops);
  EXPECT_TRUE(solve_with(improve, oracle::contact_network(2 + 3 * walks, contacts, true), question).empty());
  contacts.insert(contacts.begin(), {{3, 5, 2}, {5, 8, 3}});
  EXPECT_EQ(solve_with(improve, oracle::contact_network(2 + 3 * walks, contacts, true), question).size(), 5);
}

TEST(Sieve, MatchesBruteForce) { expect_brute_force(algebraic(sieve_chains)); }

TEST(AboveBound, MatchesBruteForce) { expect_brute_force(algebraic(above_bound)); }

TEST(AboveBound, FindsTheChainThatThePrintedTableMisses) {
  enum : std::uint32_t { s, w, y, b, z };
  const Network network = oracle::contact_network(5, {{s, w, 1}, {w, b, 1}, {w, y, 2}, {y, b, 2}, {b, z, 3}});
  const Chain expected{
      {RowId{0}, VertexId{w}}, {RowId{2}, VertexId{y}}, {RowId{3}, VertexId{b}}, {RowId{4}, VertexId{z}}};
  EXPECT_EQ(solve_with(algebraic(above_bound), network, question_between(s, z, 1, 4)), expected);
  EXPECT_EQ(
      solve_with(algebraic(above_bound, InstructionSet::portable), network, question_between(s, z, 1, 4)),
      expected);
  EXPECT_TRUE(solve_with(algebraic(above_bound), network, question_between(s, z, 1, 3)).empty());
}

TEST(AboveBound, FindsSixtyHopsAmongShorterWalks) {
  for (const Hops excess : {2U, 3U, 4U}) {
    const Network network = oracle::line_with_shortcuts(excess);
    const auto question = question_between(0, 60, 2, 60);
    const EventSubgraph subgraph = whole_subgraph(network, question);
    ASSERT_EQ(source_distance(subgraph, temporal_distances(subgraph)), 60 - excess);

    Fields limits;
    limits.set(Field::max_wait, 2);
    const Chain chain = solve_with(algebraic(above_bound), network, question);
    EXPECT_EQ(chain.size(), 60);
    EXPECT_TRUE(is_valid(network, question, limits, chain));
    EXPECT_TRUE(solve_with(algebraic(above_bound), network, question_between(0, 60, 2, 59)).empty());
  }
}

TEST(TemporalDistances, MatchBruteForce) {
  int finite = 0;
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    Random random(seed);
    Network network = oracle::random_contact_network(random);
    network.vertices = {};
    // A source without contacts leaves every contact in the subgraph.
    const auto question = question_between(static_cast<std::uint32_t>(network.vertex_count++), 1, 0, 20);
    const EventSubgraph subgraph = whole_subgraph(network, question);
    const auto distances = temporal_distances(subgraph);
    for (const ArcId arc : distances.ids()) {
      const DirectedContact& contact = subgraph.contact(arc);
      const std::size_t expected =
          oracle::temporal_distance(network, contact.from, contact.time.value, question.target);
      ASSERT_EQ(distances[arc], expected == 0 ? endless_hops : expected) << "seed " << seed;
      finite += expected > 1 ? 1 : 0;
    }
  }
  EXPECT_GT(finite, 1000);
}

}  // namespace
}  // namespace pathmill
