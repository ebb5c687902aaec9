#include "kernels/contacts/outbreak/simulator.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/model/support/random.hpp"
#include "tests/kernels/contacts/outbreak/outbreak_rig.hpp"

namespace pathmill {
namespace {

struct Scenario {
  Network network;
  OutbreakQuery query = from_person_0();
  std::vector<std::uint8_t> avoided;
};

void limit_people(Random& random, Scenario& scenario, bool has_waits) {
  VertexTable& people = scenario.network.vertices;
  const auto sometimes = [&](auto& column, double least, std::uint64_t span) {
    if (!random.chance(0.25)) return;
    column.resize(scenario.network.vertex_count);
    for (auto& cell : column) cell.value = random.chance(0.4) ? least + whole_below(random, span) : NAN;
  };
  sometimes(people.infected_from, 0, 4);
  sometimes(people.infected_by, 3, 5);
  sometimes(people.infectious_from, 0, 4);
  sometimes(people.infectious_until, 3, 5);
  sometimes(people.isolated_from, 3, 5);
  if (has_waits) sometimes(people.min_wait, 0, 3);
  if (has_waits) sometimes(people.max_wait, 0, 5);
  for (const bool is_immunity : {true, false}) {
    if (!random.chance(0.2)) continue;
    auto& flags = is_immunity ? people.immune : people.through;
    for (std::size_t person = 0; person < scenario.network.vertex_count; ++person)
      flags.push_back(random.chance(0.2) == is_immunity ? 1 : 0);
  }
}

// Low hazards make the kernel jump, and high ones make it try each contact.
void draw_scenario(std::uint64_t seed, bool has_intervals, Scenario& scenario) {
  Random random(seed);
  scenario.network = network_of(3 + random.below(4));
  ContactTable& contacts = *scenario.network.contacts;
  contacts.directed = random.chance(0.3);
  contacts.open_end = has_intervals && random.chance(0.2);
  const double top = std::array{0.024, 0.22, 0.22, 1.0, 1.0}[random.below(5)];
  std::vector<double> probabilities;
  std::vector<double> rates;
  for (std::size_t row = 0; row < 10; ++row) {
    const double time = has_intervals ? static_cast<double>(row) : whole_below(random, 8);
    add_contact(contacts, random.below(scenario.network.vertex_count),
                random.below(scenario.network.vertex_count), time);
    if (has_intervals) contacts.end.push_back({time + whole_below(random, 5)});
    probabilities.push_back(random.chance(0.4)   ? NAN
                            : random.chance(0.1) ? whole_below(random, 2)
                                                 : top * random.fraction());
    rates.push_back(random.chance(0.4) ? NAN : random.chance(0.1) ? 0 : top * random.fraction() / 2);
    scenario.avoided.push_back(random.chance(0.2) ? 1 : 0);
  }
  if (random.chance(0.5)) contacts.columns.set(number_column("probability", probabilities));
  if (random.chance(0.5)) contacts.columns.set(number_column("rate", rates));
  limit_people(random, scenario, !has_intervals);
  OutbreakQuery& query = scenario.query;
  query.seed = seed;
  query.contagion.probability = top * (random.chance(0.2) ? 1 : random.between(0.5, 1));
  query.contagion.rate = top * random.between(0.2, 0.5);
  if (random.chance(0.3)) query.chain.avoided = &scenario.avoided;
  if (random.chance(0.3))
    query.chain.first_contact = {{whole_below(random, 3)}, {3 + whole_below(random, 5)}};
  if (random.chance(0.2)) query.chain.last_contact.until = {4 + whole_below(random, 6)};
  if (has_intervals) return;
  if (random.chance(0.2)) query.chain.last_contact.from = {whole_below(random, 4)};
  if (random.chance(0.4)) query.chain.min_wait = {whole_below(random, 3)};
  if (random.chance(0.6)) query.chain.max_wait = query.chain.min_wait + Duration{whole_below(random, 4)};
  if (random.chance(0.3)) query.chain.max_hops = static_cast<Hops>(random.below(4));
}

TEST(Outbreak, InstantsAgreeWithAnEnumeration) {
  Comparison comparison;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    Scenario scenario;
    draw_scenario(seed, false, scenario);
    comparison.add(simulate(scenario.network, scenario.query, 10'000),
                   enumerate_outbreaks(scenario.network, scenario.query));
  }
  comparison.conclude();
}

TEST(Outbreak, ContactsThatLastAgreeWithTheMasterEquation) {
  Comparison comparison;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Scenario scenario;
    draw_scenario(seed, true, scenario);
    comparison.add(simulate(scenario.network, scenario.query, 10'000),
                   integrate_outbreaks(scenario.network, scenario.query));
  }
  comparison.conclude();
}

// 0 meets 1 from 0 to 10, and 1 meets 2 from 6 to 12, whole or in many pieces.
TEST(Outbreak, WaitsCutAContactThatLasts) {
  constexpr double rate = 0.15;
  double expected = 0;
  for (int step = 0; step < 10'000; ++step) {
    const double time = (step + 0.5) / 1000;
    const double overlap = std::max(0.0, std::min(12.0, time + 5) - std::max(6.0, time + 2));
    expected += rate * std::exp(-rate * time) * -std::expm1(-rate * overlap) / 1000;
  }
  for (const int pieces : {1, 64}) {
    Network network = network_of(3);
    for (int piece = 0; piece < pieces; ++piece) {
      add_contact(*network.contacts, 0, 1, 10.0 * piece / pieces);
      network.contacts->end.push_back({10.0 * (piece + 1) / pieces});
      add_contact(*network.contacts, 1, 2, 6 + 6.0 * piece / pieces);
      network.contacts->end.push_back({6 + 6.0 * (piece + 1) / pieces});
    }
    OutbreakQuery query = from_person_0();
    query.contagion.rate = rate;
    query.chain.min_wait = {2};
    query.chain.max_wait = {5};
    EXPECT_NEAR(share_infected(simulate(network, query, 400'000), 2), expected, 0.002) << pieces;
  }
}

Network star_of(std::size_t leaves, std::size_t contacts) {
  Network network = network_of(leaves + 1);
  for (std::size_t time = 0; time < contacts; ++time)
    add_contact(*network.contacts, 0, 1 + time * leaves / contacts, static_cast<double>(time));
  return network;
}

// Few people who meet again and again, as the lists by partner need.
Network crowd_of(Random& random) {
  Network network = network_of(4 + random.below(9));
  network.contacts->directed = random.chance(0.3);
  for (std::size_t row = 0, rows = 60 + random.below(900); row < rows; ++row) {
    add_contact(*network.contacts, random.below(network.vertex_count), random.below(network.vertex_count),
                whole_below(random, 200) - 50);
  }
  return network;
}

TEST(Outbreak, TryingByPartnerGivesWhatTryingInOrderDoes) {
  double sizes = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    Random random(seed);
    Network network = crowd_of(random);
    std::vector<double> values;
    for (std::size_t person = 0; person < network.vertex_count; ++person)
      values.push_back(whole_below(random, 3));
    network.vertices.columns.set(number_column(random.chance(0.2) ? "susceptibility" : "class", values));
    std::vector<std::uint8_t> avoided;
    for (std::size_t row = 0; row < network.contacts->size(); ++row)
      avoided.push_back(random.chance(0.3) ? 1 : 0);
    OutbreakQuery query = from_person_0();
    query.contagion.probability = random.chance(0.1) ? 1 : random.between(0.03, 0.3);
    query.sources_have_periods = true;
    query.chain.min_wait = {whole_below(random, 3)};
    query.chain.max_wait = {40 + whole_below(random, 100)};
    query.day = {10};
    query.counts_incidence = true;
    if (random.chance(0.3)) query.chain.avoided = &avoided;
    if (random.chance(0.5))
      query.interventions = {0.5,
                             {whole_below(random, 9)},
                             0.5,
                             {70},
                             {whole_below(random, 2)},
                             {9},
                             network.vertices.columns.find("class"),
                             2,
                             {7}};
    ArrayStore store;
    ExposureIndex in_order(ContactHazards(network), index_contacts(network, store));
    in_order.prepare_for(query, index_contacts(network, store));
    for (ContactLists* side : {&in_order.lists, &in_order.incoming}) side->front().by_partner = {};
    const OutbreakTally expected = OutbreakSimulator(network, in_order).simulate(query, 0, 60, {});
    ASSERT_EQ(simulate(network, query, 60), expected) << seed;
    ASSERT_EQ(simulate(network, query, 60, InstructionSet::portable), expected) << seed;
    sizes += expected.sizes.mean();
  }
  EXPECT_GT(sizes, 150 * 2);
}

// Neighbouring contacts, people and runs must have independent tosses.
TEST(Outbreak, ManyMeetingsWithOnePartnerHaveTheChanceOfAProduct) {
  const Network network = star_of(20, 240);
  OutbreakQuery query = from_person_0();
  query.contagion.probability = 0.05;
  const double chance = 1 - std::pow(0.95, 12);
  const RunCounts sizes = simulate(network, query, 100'000).sizes;
  const double error = std::sqrt(20 * chance * (1 - chance) / 100'000);
  EXPECT_NEAR(sizes.mean(), 20 * chance, 4 * error);
  EXPECT_NEAR(sizes.standard_error(), error, 0.01 * error);
}

TEST(Outbreak, APeriodWithinALongListIsCutExactly) {
  const Network network = star_of(50, 5000);
  OutbreakQuery query = from_person_0();
  query.contagion.probability = 0.004;
  query.chain.first_contact = {{1299}, {3000}};
  const OutbreakTally tally = simulate(network, query, 200'000);
  for (std::size_t leaf = 1; leaf <= 50; ++leaf) {
    const int contacts = leaf == 13 || leaf == 31 ? 1 : leaf > 13 && leaf < 31 ? 100 : 0;
    const double chance = 1 - std::pow(0.996, contacts);
    EXPECT_NEAR(share_infected(tally, leaf), chance, 4.5 * std::sqrt(chance / 200'000)) << leaf;
  }
}

TEST(Outbreak, AnInterventionLeavesTheOtherContactsTheirLuck) {
  const Network network = star_of(50, 5000);
  std::vector<std::uint8_t> avoided(5000);
  std::fill_n(avoided.begin() + 2000, 500, 1);
  for (const double probability : {0.004, 0.5}) {
    OutbreakQuery query = from_person_0();
    query.contagion.probability = probability;
    std::vector<InfectionCount> expected = simulate(network, query, 500).people;
    std::erase_if(expected, [](const InfectionCount& count) {
      return index_of(count.person) <= 7 || (index_of(count.person) > 20 && index_of(count.person) <= 25);
    });
    query.chain.avoided = &avoided;
    query.chain.first_contact.from = {700};
    EXPECT_EQ(simulate(network, query, 500).people, expected);
  }
}

TEST(Outbreak, NeitherTheSplitOfTheRunsNorTheOrderOfTheContactsMatters) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    Scenario scenario;
    draw_scenario(seed, seed % 2 == 0, scenario);
    const OutbreakTally whole = simulate(scenario.network, scenario.query, 300);
    ContactTable& contacts = *scenario.network.contacts;
    const auto reverse = [](auto&... columns) { (std::reverse(columns.begin(), columns.end()), ...); };
    reverse(contacts.source, contacts.target, contacts.time, contacts.end, scenario.avoided);
    contacts.columns = contacts.columns.select_rows(std::vector<std::size_t>{9, 8, 7, 6, 5, 4, 3, 2, 1, 0});
    ArrayStore store;
    const ExposureIndex index(ContactHazards(scenario.network), index_contacts(scenario.network, store));
    OutbreakSimulator simulator(scenario.network, index);
    OutbreakTally parts = simulator.simulate(scenario.query, 111, 300, {});
    parts.add(simulator.simulate(scenario.query, 0, 111, {}));
    ASSERT_EQ(parts, whole) << seed;
  }
}

TEST(Outbreak, WorkFollowsTheInfectionsAndNotTheContacts) {
  const Network network = star_of(10, 200'000);
  ArrayStore store;
  const ExposureIndex index(ContactHazards(network), index_contacts(network, store));
  OutbreakSimulator simulator(network, index);
  OutbreakQuery query = from_person_0();
  query.contagion.probability = 1e-5;
  EXPECT_GT(simulator.simulate(query, 0, 1000, {.effort = 60}).sizes.mean(), 1.5);
  EXPECT_EQ(simulator.halt(), Halt::none);
  query.contagion.probability = 0.5;
  simulator.simulate(query, 0, 1000, {.effort = 60});
  EXPECT_EQ(simulator.halt(), Halt::effort);
}

TEST(Outbreak, PercentilesAreSizesThatOccurred) {
  RunCounts sizes;
  sizes.add(0, 10);
  sizes.add(2, 9);
  sizes.add(5);
  EXPECT_EQ(sizes.percentile(50), 0);
  EXPECT_EQ(sizes.percentile(95), 2);
  EXPECT_EQ(sizes.percentile(96), 5);
}

}  // namespace
}  // namespace pathmill
