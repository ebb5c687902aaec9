#include "tests/jobs/contacts/contact_rig.hpp"

namespace pathmill {
namespace {

using HopsByPerson = std::map<VertexId, std::size_t>;

HopsByPerson hops_by_person(const std::vector<Answer>& rows, VertexId Answer::*far_end) {
  HopsByPerson hops;
  if (rows.size() == 1 && rows[0].status == Status::none) return hops;
  for (const Answer& row : rows) {
    EXPECT_EQ(row.status, Status::optimal);
    EXPECT_TRUE(hops.emplace(row.*far_end, row.hops).second);
  }
  return hops;
}

class EveryContactKernel : public testing::TestWithParam<Kernel> {};

TEST_P(EveryContactKernel, RestlessAndFastestMatchBruteForce) {
  int walks_without_chain = 0;
  for (std::uint64_t seed = 0; seed < 4000; ++seed) {
    Random random(seed);
    ContactRig rig(oracle::random_contact_network(random));
    const Fields limits = oracle::random_chain_limits(random);
    const VertexId source{0};
    const auto best = oracle::best_chains(rig.network(), source, limits);
    for (const VertexId target :
         IdRange<VertexId>(VertexId{1}, id_at<VertexId>(rig.network().vertex_count))) {
      const Answer fewest = rig.answer(contact_query(Kind::restless, source, target, limits, GetParam()));
      const Answer first = rig.answer(contact_query(Kind::fastest, source, target, limits, GetParam()));
      const Status status = best.contains(target) ? Status::optimal : Status::none;
      ASSERT_EQ(fewest.status, status) << "seed " << seed;
      ASSERT_EQ(first.status, status) << "seed " << seed;
      if (status == Status::optimal) {
        ASSERT_EQ(fewest.hops, best.at(target).fewest_hops) << "seed " << seed;
        ASSERT_EQ(first.arrive.value, best.at(target).first_arrival) << "seed " << seed;
        ASSERT_EQ(first.hops, best.at(target).hops_of_first) << "seed " << seed;
      } else if (!limits.has(Field::max_hops)) {
        ASSERT_EQ(fewest.reason, Reason::unreachable);
        if (oracle::fewest_walk_hops(rig.network(), source, target, limits) > 0) ++walks_without_chain;
      } else if (fewest.reason == Reason::unreachable) {
        Fields unlimited = limits;
        unlimited.set(Field::max_hops, not_given);
        ASSERT_FALSE(oracle::best_chains(rig.network(), source, unlimited).contains(target))
            << "seed " << seed;
      }
    }
  }
  EXPECT_GT(walks_without_chain, 100);
}

TEST_P(EveryContactKernel, ReachMatchesBruteForceInBothDirections) {
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    Random random(seed);
    ContactRig rig(oracle::random_contact_network(random));
    const Fields limits = oracle::random_chain_limits(random);
    std::map<VertexId, HopsByPerson> forward;
    std::map<VertexId, HopsByPerson> backward;
    for (const VertexId source : IdRange<VertexId>(rig.network().vertex_count)) {
      for (const auto& [target, best] : oracle::best_chains(rig.network(), source, limits))
        forward[source][target] = backward[target][source] = best.fewest_hops;
    }
    for (const VertexId person : IdRange<VertexId>(3)) {
      const auto infected = rig.rows(contact_query(Kind::reach, person, anyone, limits, GetParam()));
      ASSERT_EQ(hops_by_person(infected, &Answer::target), forward[person]) << "seed " << seed;
      const auto sources = rig.rows(contact_query(Kind::reach, anyone, person, limits, GetParam()));
      ASSERT_EQ(hops_by_person(sources, &Answer::source), backward[person]) << "seed " << seed;
    }
  }
}

// Whatever is cut short must be `undecided` with a true bound, and never a wrong verdict.
TEST_P(EveryContactKernel, TightLimitsNeverGiveAWrongAnswer) {
  std::map<Reason, int> undecided;
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    Random random(seed);
    ContactRig rig(oracle::random_contact_network(random));
    const Fields fields = oracle::random_chain_limits(random);
    const auto best = oracle::best_chains(rig.network(), VertexId{0}, fields);
    const auto expect_sound = [&](const Answer& answer, Kind kind) {
      const auto found = best.find(answer.target);
      if (answer.status == Status::undecided) {
        ++undecided[answer.reason];
        EXPECT_TRUE(found == best.end() ||
                    answer.lower_bound.value <= static_cast<double>(found->second.fewest_hops));
      } else if (found == best.end()) {
        EXPECT_EQ(answer.status, Status::none);
      } else {
        EXPECT_EQ(answer.hops,
                  kind == Kind::fastest ? found->second.hops_of_first : found->second.fewest_hops);
      }
    };
    Limits limits;
    for (const VertexId target :
         IdRange<VertexId>(VertexId{1}, id_at<VertexId>(rig.network().vertex_count))) {
      limits = random.chance(0.7) ? Limits{.effort = random.below(std::uint64_t{2} << random.below(11))}
                                  : Limits{.memory = random.below(8000)};
      for (const Kind kind : {Kind::restless, Kind::fastest})
        expect_sound(rig.answer(contact_query(kind, VertexId{0}, target, fields, GetParam()), limits), kind);
    }
    auto missing = best;
    const auto rows = rig.rows(contact_query(Kind::reach, VertexId{0}, anyone, fields, GetParam()), limits);
    for (const Answer& row : rows) {
      expect_sound(row, Kind::reach);
      missing.erase(row.target);
    }
    EXPECT_TRUE(missing.empty() || (rows.back().target == anyone && rows.back().status == Status::undecided));
    ASSERT_FALSE(HasFailure()) << "seed " << seed;
  }
  EXPECT_GT(undecided[Reason::out_of_effort], 500);
  EXPECT_GT(undecided[Reason::out_of_memory], 500);
}

INSTANTIATE_TEST_SUITE_P(Contacts, EveryContactKernel, testing::ValuesIn(contact_kernels));

// Small groups that stay together for a long time, joined by rare visits: walks abound and chains are few.
Network lingering_groups(Random& random) {
  constexpr std::uint32_t groups = 6;
  constexpr std::uint32_t size = 4;
  std::vector<oracle::Contact> contacts;
  const auto member = [&](std::uint64_t group) {
    return static_cast<std::uint32_t>(group * size + random.below(size));
  };
  for (int step = 0; step < 40; ++step) {
    for (std::uint32_t meeting = 0; meeting < 3 * groups; ++meeting)
      contacts.push_back({member(meeting / 3), member(meeting / 3), static_cast<double>(step)});
    if (random.chance(0.9))
      contacts.push_back(
          {member(random.below(groups)), member(random.below(groups)), static_cast<double>(step)});
  }
  return oracle::contact_network(std::size_t{groups} * size, contacts);
}

TEST(ContactCascade, MatchesBruteForceWhereGroupsLinger) {
  const Fields limits = fields_of({{Field::max_wait, 1}, {Field::depart_by, 10}});
  std::uint32_t longest = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    Random random(seed);
    ContactRig rig(lingering_groups(random));
    const auto best = oracle::best_chains(rig.network(), VertexId{0}, limits);
    for (std::uint32_t target = 1; target < rig.network().vertex_count; ++target) {
      const Answer answer = rig.answer(restless_query(0, target, limits));
      const auto found = best.find(VertexId{target});
      ASSERT_EQ(answer.status, found == best.end() ? Status::none : Status::optimal) << "seed " << seed;
      ASSERT_EQ(answer.hops, found == best.end() ? 0 : found->second.fewest_hops) << "seed " << seed;
      longest = std::max(longest, answer.hops);
    }
  }
  EXPECT_GE(longest, 12);
}

// Runs of contacts of one pair are where the searches skip the most.
TEST(ContactCascade, MatchesBruteForceOnRunsOfContacts) {
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    Random random(seed);
    constexpr std::uint32_t people = 9;
    std::vector<oracle::Contact> contacts;
    for (int run = 0; run < 14; ++run) {
      oracle::Contact contact{static_cast<std::uint32_t>(random.below(people)),
                              static_cast<std::uint32_t>(random.below(people)),
                              static_cast<double>(random.below(30))};
      for (std::uint64_t left = 1 + random.below(9); left > 0;
           --left, contact.time += random.chance(0.7) ? 1 : 3)
        contacts.push_back(contact);
    }
    ContactRig rig(oracle::contact_network(people, contacts, random.chance(0.3)));
    const auto min_wait = static_cast<double>(random.below(3));
    const Fields limits = fields_of(
        {{Field::min_wait, min_wait}, {Field::max_wait, min_wait + static_cast<double>(random.below(4))}});
    HopsByPerson expected;
    for (const auto& [target, best] : oracle::best_chains(rig.network(), VertexId{0}, limits))
      expected[target] = best.fewest_hops;
    ASSERT_EQ(
        hops_by_person(rig.rows(contact_query(Kind::reach, VertexId{0}, anyone, limits)), &Answer::target),
        expected)
        << "seed " << seed;
    for (std::uint32_t target = 1; target < people; ++target)
      ASSERT_EQ(rig.answer(restless_query(0, target, limits)).hops, expected[VertexId{target}])
          << "seed " << seed;
  }
}

// The effort limit stands in for a clock: scanning the hub's or the pair's contacts for each arrival would
// pass it.
TEST(ContactCascade, BusyPeopleAndPairsCostLinearEffort) {
  constexpr std::uint32_t crowd = 20'000;
  enum : std::uint32_t { source = crowd, hub, partner, target };
  std::vector<oracle::Contact> contacts{{partner, target, 4 * crowd}};
  for (std::uint32_t person = 0; person < crowd; ++person) {
    const double time = person;
    contacts.insert(contacts.end(),
                    {{source, person, time}, {person, hub, time}, {hub, partner, time + crowd}});
  }
  ContactRig rig(oracle::contact_network(target + 1, contacts));
  const Limits linear{.effort = std::uint64_t{200} * crowd};
  EXPECT_EQ(rig.answer(restless_query(source, target, {}), linear).hops, 4);
  EXPECT_EQ(rig.answer(restless_query(source, target, {}, Kernel::sieve), linear).hops, 4);
  EXPECT_EQ(rig.rows(contact_query(Kind::reach, VertexId{source}, anyone, {}), linear).back().status,
            Status::optimal);
}

}  // namespace
}  // namespace pathmill
