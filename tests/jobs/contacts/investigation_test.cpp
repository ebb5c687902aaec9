#include "jobs/contacts/chains/investigation.hpp"

#include <omp.h>

#include <tuple>

#include "tests/jobs/contacts/contact_rig.hpp"
#include "tests/oracles/lasting_chains.hpp"

namespace pathmill {
namespace {

// The oracle's limits as a row of a batch, which avoids the contacts whose column `shut` is 1.
Query row_of(const oracle::ChainLimits& limits, Network& network) {
  static const std::array<std::string, 1> texts{"shut = 1"};
  Fields fields = fields_of({{Field::min_wait, limits.min_wait},
                             {Field::max_wait, limits.max_wait},
                             {Field::max_hops, limits.max_hops},
                             {Field::depart, limits.depart},
                             {Field::depart_by, limits.depart_by},
                             {Field::arrive_after, limits.arrive_after},
                             {Field::arrive_by, limits.arrive_by}});
  if (limits.depart_is_infection) {
    fields.set(Field::latent, fields.number_or(Field::min_wait, 0));
    fields.set(Field::infectious, limits.max_wait - fields.number(Field::latent));
    fields.set(Field::min_wait, not_given);
    fields.set(Field::max_wait, not_given);
  }
  if (!limits.avoided.empty()) {
    network.contacts->columns.set(number_column("shut", {limits.avoided.begin(), limits.avoided.end()}));
    fields.set(Field::avoid, 0);
  }
  Query query = contact_query(Kind::reach, anyone, anyone, fields);
  query.texts = texts;
  return query;
}

struct Outbreak {
  explicit Outbreak(std::uint64_t seed)
      : random(seed), network(oracle::random_lasting_network(random, seed % 3 != 0)) {
    const oracle::ChainLimits limits = oracle::random_lasting_limits(random, network);
    query = row_of(limits, network);
    for (const VertexId source : IdRange<VertexId>(network.vertex_count))
      best.push_back(oracle::best_lasting_chains(network, source, limits));
    if (seed % 2 == 0) allowed.effort = random.below(std::uint64_t{16} << random.below(12));
  }

  bool is_unlimited() const { return allowed.effort == Limits{}.effort; }

  Random random;
  Network network;
  Query query;
  Limits allowed;
  IdVector<VertexId, std::map<VertexId, oracle::BestLastingChains>> best;
};

TEST(ContactKinds, SizeAndFastestToEveryoneMatchBruteForce) {
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    Outbreak each(seed);
    ContactRig rig(each.network);
    const VertexId person{0};
    const auto expect_size = [&](VertexId source, VertexId target, std::size_t truth) {
      Query query = each.query;
      std::tie(query.kind, query.source, query.target) = std::tuple(Kind::size, source, target);
      const Answer answer = rig.answer(query, each.allowed);
      EXPECT_TRUE(answer.status == Status::optimal || !each.is_unlimited());
      EXPECT_LE(answer.lower_bound.value, truth);
      EXPECT_GE(answer.figures[Figure::upper_bound], truth);
    };
    expect_size(person, anyone, each.best[person].size());
    const auto reaches_person = [&](const auto& chains) { return chains.contains(person); };
    expect_size(anyone, person,
                static_cast<std::size_t>(std::count_if(each.best.begin(), each.best.end(), reaches_person)));

    std::tie(each.query.kind, each.query.source) = std::tuple(Kind::fastest, person);
    auto missing = each.best[person];
    for (const Answer& row : rig.rows(each.query)) {
      if (row.status == Status::none) continue;
      EXPECT_EQ(row.arrive.value, missing.at(row.target).first_arrival);
      EXPECT_EQ(row.hops, missing.at(row.target).hops_of_first);
      missing.erase(row.target);
    }
    EXPECT_TRUE(missing.empty());
    ASSERT_FALSE(HasFailure()) << "seed " << seed;
  }
}

TEST(ContactKinds, AvoidCutsPartsOutOfContacts) {
  int changed = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    Network network = oracle::random_lasting_network(random, true);
    oracle::ChainLimits limits = oracle::random_lasting_limits(random, network);
    limits.avoided.resize(network.contacts->size());
    for (std::uint8_t& is_shut : limits.avoided) is_shut = random.chance(0.7) ? 1 : 0;
    std::array<std::string, 1> texts{"shut = 1 and ("};
    for (const char* const close : {" or ", ")"}) {
      const std::uint64_t from = random.below(24);
      const std::uint64_t until = from + 1 + random.below(6);
      limits.avoided_between.insert(limits.avoided_between.end(),
                                    {static_cast<double>(from), static_cast<double>(until)});
      texts[0] += "time > " + std::to_string(from) + " and time < " + std::to_string(until) + close;
    }
    Query query = row_of(limits, network);
    query.texts = texts;
    std::tie(query.kind, query.source) = std::tuple(Kind::fastest, VertexId{0});
    auto missing = oracle::best_lasting_chains(network, query.source, limits);
    limits.avoided_between.clear();
    changed += missing.size() != oracle::best_lasting_chains(network, query.source, limits).size() ? 1 : 0;
    ContactRig rig(network);
    for (const auto& [target, best] : missing) {
      Query pair = query;
      std::tie(pair.kind, pair.target) = std::tuple(Kind::restless, target);
      EXPECT_EQ(rig.answer(pair).hops, best.fewest_hops);
    }
    for (const Answer& row : rig.rows(query)) {
      if (row.status == Status::none) continue;
      EXPECT_EQ(row.arrive.value, missing.at(row.target).first_arrival);
      missing.erase(row.target);
    }
    EXPECT_TRUE(missing.empty());
    ASSERT_FALSE(HasFailure()) << "seed " << seed;
  }
  EXPECT_GT(changed, 300);
}

TEST(Investigation, SweptLinksMatchBruteForce) {
  omp_set_num_threads(1);
  int swept = 0;
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    Network network = oracle::random_lasting_network(random, true);
    network.vertices.min_wait.clear();
    network.vertices.max_wait.clear();
    network.vertices.through.clear();
    oracle::ChainLimits limits = oracle::random_lasting_limits(random, network);
    limits.min_wait = limits.max_wait = limits.max_hops = limits.depart_by = limits.arrive_after = not_given;
    const Query query = row_of(limits, network);
    std::vector<VertexId> cases;
    for (const VertexId person : IdRange<VertexId>(network.vertex_count)) cases.push_back(person);
    ArrayStore store;
    Investigator investigator(network, query, cases, Investigator::all_chains, store);
    ContactSearches searches = investigator.make_searches();
    for (; investigator.state().phase != Investigator::Phase::finished; investigator.end_round()) {
      for (std::size_t piece = 0; piece < investigator.piece_count(); ++piece)
        investigator.solve(searches, piece, {})();
    }
    swept += investigator.sources_in_a_piece() > 1 ? 1 : 0;
    const Investigation found = investigator.finish();
    for (const VertexId source : cases) {
      const auto best = oracle::best_lasting_chains(network, source, limits);
      EXPECT_EQ(found.links[index_of(source)].size(), best.size());
      for (const CaseLink& link : found.links[index_of(source)]) {
        EXPECT_EQ(link.hops, best.at(link.target).fewest_hops);
        EXPECT_EQ(link.arrive.value, best.at(link.target).arrival_of_fewest);
      }
    }
    ASSERT_FALSE(HasFailure()) << "seed " << seed;
  }
  EXPECT_GT(swept, 1000);
}

// Stays of very unlike lengths in a few rooms, so that many best walks have loops.
Network random_rooms(Random& random, std::size_t people) {
  struct Stay {
    VertexId person;
    std::uint64_t room, start, end;
  };
  Network network;
  network.vertex_count = people;
  ContactTable& contacts = network.contacts.emplace();
  std::vector<Stay> stays;
  while (stays.size() < 2 * people) {
    const std::uint64_t start = random.below(150);
    const Stay next{id_at<VertexId>(random.below(people)), random.below(4), start,
                    start + random.below(random.chance(0.1) ? 30 : 8)};
    for (const Stay& other : stays) {
      if (other.room != next.room || other.person == next.person || other.end < next.start ||
          next.end < other.start)
        continue;
      contacts.source.push_back(next.person);
      contacts.target.push_back(other.person);
      contacts.time.push_back({static_cast<double>(std::max(next.start, other.start))});
      contacts.end.push_back({static_cast<double>(std::min(next.end, other.end))});
    }
    stays.push_back(next);
  }
  return network;
}

// Too large for the brute force, which the search from one source is held against.
TEST(Investigation, RestlessLinksOfManyCasesMatchThoseOfEach) {
  omp_set_num_threads(1);
  std::size_t links = 0;
  for (std::uint64_t seed = 0; seed < 3; ++seed) {
    Random random(seed);
    const Network network = random_rooms(random, 200);
    Query query =
        contact_query(Kind::reach, anyone, anyone,
                      fields_of({{Field::min_wait, static_cast<double>(seed)}, {Field::max_wait, 8}}));
    std::vector<VertexId> cases;
    for (const VertexId person : IdRange<VertexId>(network.vertex_count)) cases.push_back(person);
    const auto investigate = [&](bool sweeps) {
      ArrayStore store;
      Investigator investigator(network, query, cases, 1, store);
      EXPECT_EQ(investigator.sources_in_a_piece() > 1, sweeps);
      ContactSearches searches = investigator.make_searches();
      for (; investigator.state().phase != Investigator::Phase::finished; investigator.end_round()) {
        for (std::size_t piece = 0; piece < investigator.piece_count(); ++piece)
          investigator.solve(searches, piece, {})();
      }
      std::vector<std::tuple<VertexId, VertexId, Status, std::uint32_t, double>> rows;
      for (const std::vector<CaseLink>& from_one : investigator.finish().links) {
        for (const CaseLink& link : from_one)
          rows.emplace_back(link.source, link.target, link.status, link.hops, link.arrive.value);
      }
      return rows;
    };
    const auto swept = investigate(true);
    query.fields.set(Field::max_hops, 150);
    ASSERT_TRUE(swept == investigate(false)) << "seed " << seed;
    links += swept.size();
  }
  EXPECT_GT(links, 30'000);
}

TEST(Investigation, LinksAndOriginsMatchBruteForce) {
  omp_set_num_threads(1);
  const std::vector cases{VertexId{3}, VertexId{0}, VertexId{4}};
  int widened = 0;
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    Outbreak each(seed);
    ArrayStore store;
    Investigator investigator(each.network, each.query, cases, Investigator::all_chains, store);
    ContactSearches searches = investigator.make_searches();
    for (; investigator.state().phase != Investigator::Phase::finished; investigator.end_round()) {
      for (std::size_t piece = 0; piece < investigator.piece_count(); ++piece)
        investigator.solve(searches, piece, each.allowed)();
    }
    const Investigation found = investigator.finish();
    auto unlinked = each.best;
    for (const Answer& link : found.chains) {
      if (link.status == Status::optimal) {
        EXPECT_EQ(link.hops, each.best[link.source].at(link.target).fewest_hops);
        EXPECT_EQ(link.arrive.value, each.best[link.source].at(link.target).arrival_of_fewest);
      } else {
        EXPECT_FALSE(each.is_unlimited());
      }
      unlinked[link.source].erase(link.target);
    }
    const auto cases_in = [&](const auto& chains) {
      return std::count_if(cases.begin(), cases.end(), [&](VertexId one) { return chains.contains(one); });
    };
    for (const VertexId source : cases) EXPECT_EQ(cases_in(unlinked[source]), 0);
    IdVector<VertexId, Origin> origins(each.best.size(), Origin{});
    for (const Origin& origin : found.origins) origins[origin.person] = origin;
    for (const VertexId person : origins.ids()) {
      EXPECT_LE(origins[person].cases, cases_in(each.best[person]));
      EXPECT_GE(origins[person].cases_at_most, cases_in(each.best[person]));
      EXPECT_LE(origins[person].cases_at_most, cases.size());
      if (origins[person].cases == origins[person].cases_at_most) continue;
      EXPECT_FALSE(each.is_unlimited());
      ++widened;
    }
    ASSERT_FALSE(HasFailure()) << "seed " << seed;
  }
  EXPECT_GT(widened, 200);
}

}  // namespace
}  // namespace pathmill
