#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "tests/kernels/contacts/outbreak/outbreak_rig.hpp"
#include "tests/oracles/interventions.hpp"

namespace pathmill {
namespace {

struct Study {
  explicit Study(std::uint64_t seed);

  Network network;
  OutbreakQuery query = from_person_0();
  std::vector<std::uint8_t> avoided;
};

Study::Study(std::uint64_t seed) {
  Random random(seed);
  network = network_of(3 + random.below(2));
  ContactTable& contacts = *network.contacts;
  contacts.directed = random.chance(0.25);
  std::vector<double> probabilities;
  for (std::size_t row = 0; row < 10; ++row) {
    const std::size_t source = random.below(network.vertex_count);
    add_contact(contacts, source,
                (source + 1 + random.below(network.vertex_count - 1)) % network.vertex_count,
                row < 2 ? 7.0 * static_cast<double>(row) : whole_below(random, 8));
    probabilities.push_back(random.chance(0.6) ? NAN : random.fraction());
    avoided.push_back(random.chance(0.2) ? 1 : 0);
  }
  if (random.chance(0.3)) contacts.columns.set(number_column("probability", probabilities));
  for (const char* name : {"class", "susceptibility", "infectiousness"}) {
    std::vector<double> cells;
    for (std::size_t person = 0; person < network.vertex_count; ++person)
      cells.push_back(random.chance(0.15) ? NAN : random.chance(0.5) ? 0.5 : 2);
    if (name[0] == 'c' || random.chance(0.25)) network.vertices.columns.set(number_column(name, cells));
  }
  query.seed = seed;
  query.contagion.probability = random.between(0.3, 0.9);
  query.sources_have_periods = true;
  query.chain.min_wait = {whole_below(random, 2)};
  query.chain.max_wait = {3 + whole_below(random, 4)};
  if (random.chance(0.85)) query.chain.first_contact.from = {whole_below(random, 2) - 1};
  if (random.chance(0.2)) query.random_sources = 1 + static_cast<std::uint32_t>(random.below(2));
  if (random.chance(0.2)) query.chain.avoided = &avoided;
  Interventions& plan = query.interventions;
  plan.detect = random.chance(0.4) ? 1 : 0.6;
  plan.detect_after = {1 + whole_below(random, 3)};
  if (seed % 2 == 1) {
    plan.trace_share = random.chance(0.5) ? 1 : 0.7;
    plan.trace_back = {1 + whole_below(random, 5)};
    plan.trace_delay = {whole_below(random, 2)};
    plan.quarantine = {1 + whole_below(random, 3)};
  }
  if (seed % 4 >= 2) {
    plan.close_by = network.vertices.columns.find("class");
    plan.close_after = random.chance(0.7) ? 1 : 2;
    plan.close_for = {1 + whole_below(random, 3)};
  }
}

// Isolation alone, with tracing, with closures, and with both.
TEST(Scenario, EachInterventionAgreesWithAnEnumeration) {
  constexpr std::uint64_t runs = 10'000;
  for (std::uint64_t sort = 0; sort < 4; ++sort) {
    Comparison comparison;
    std::array<double, restriction_count> lost{};
    std::array<double, restriction_count> due{};
    for (std::uint64_t seed = sort; seed < 1000; seed += 4) {
      SCOPED_TRACE(seed);
      const Study study(seed);
      const OutbreakTally tally = simulate(study.network, study.query, runs);
      const ExactResponse exact = enumerate_responses(study.network, study.query);
      comparison.add(tally, exact.outbreak);
      EXPECT_NEAR(tally.ongoing_runs / double{runs}, exact.ongoing, 0.022);
      for (const Restriction restriction : IdRange<Restriction>(restriction_count)) {
        EXPECT_NEAR(tally.mean_days_lost(restriction), exact.time_lost[index_of(restriction)], 0.15);
        lost[index_of(restriction)] += tally.mean_days_lost(restriction);
        due[index_of(restriction)] += exact.time_lost[index_of(restriction)];
      }
    }
    comparison.conclude();
    for (std::size_t restriction = 0; restriction < restriction_count; ++restriction)
      EXPECT_NEAR(lost[restriction], due[restriction], 0.01 * due[restriction]) << sort;
  }
}

TEST(Scenario, AnInterventionThatCoversNobodyChangesNothing) {
  for (std::uint64_t seed = 3; seed < 200; seed += 4) {
    Study study(seed);
    study.query.contagion.probability /= seed % 8 == 3 ? 40 : 1;
    const Interventions plan = std::exchange(study.query.interventions, {});
    const OutbreakTally baseline = simulate(study.network, study.query, 300);
    study.query.interventions = plan;
    study.query.interventions.detect_after = {100};
    ASSERT_EQ(simulate(study.network, study.query, 300), baseline) << seed;
  }
}

// The source infects 1 at once, and its detection closes the class of 2 from 1 to 4. So 1, who is isolated at
// 5, is with 2 for two units of time. A test on `time` does the same.
TEST(Scenario, AnAbsenceCutsAHoleIntoAContactThatLasts) {
  for (const double rate : {0.02, 0.4, 1.0}) {
    Network network = network_of(3);
    add_contact(*network.contacts, 0, 1, 0);
    add_contact(*network.contacts, 1, 2, 0);
    network.contacts->end = {{0}, {10}};
    network.vertices.columns.set(number_column("class", {1, 2, 1}));
    OutbreakQuery query = from_person_0();
    query.contagion = {1, rate};
    query.sources_have_periods = true;
    query.chain.first_contact.from = {-4};
    query.interventions = {.detect = 1,
                           .detect_after = {5},
                           .close_by = network.vertices.columns.find("class"),
                           .close_for = {3}};
    const double chance = -std::expm1(-2 * rate);
    const double error = std::sqrt(chance * (1 - chance) / 60'000);
    EXPECT_NEAR(share_infected(simulate(network, query, 60'000), 2), chance, 4 * error) << rate;
    const BoundTest avoid(parse_test("time >= 1 and time <= 4"), *network.contacts, network.vertices);
    query.interventions.close_by = nullptr;
    query.avoid = &avoid;
    EXPECT_NEAR(share_infected(simulate(network, query, 60'000), 2), chance, 4 * error) << rate;
  }
}

TEST(Scenario, FactorsMultiplyALowProbabilityAndARate) {
  for (const bool do_last : {false, true}) {
    Network network = network_of(3);
    for (std::size_t row = 0; row < 200; ++row) {
      add_contact(*network.contacts, 0, 1 + row % 2, static_cast<double>(row));
      if (do_last) network.contacts->end.push_back({static_cast<double>(row + 1)});
    }
    network.vertices.columns.set(number_column("infectiousness", {2, NAN, NAN}));
    network.vertices.columns.set(number_column("susceptibility", {1, 0.25, 3}));
    OutbreakQuery query = from_person_0();
    query.contagion = {0.002, 0.002};
    for (const double other : {0.002, 0.001, 0.003}) {
      query.coupled_with = {other, other};
      const OutbreakTally tally = simulate(network, query, 60'000);
      EXPECT_NEAR(share_infected(tally, 1), 1 - (do_last ? std::exp(-0.1) : std::pow(0.999, 100)), 0.005);
      EXPECT_NEAR(share_infected(tally, 2), 1 - (do_last ? std::exp(-1.2) : std::pow(0.988, 100)), 0.008);
    }
  }
}

TEST(Scenario, AHigherProbabilityOnlyAddsToACoupledOne) {
  Network network = network_of(41);
  for (std::size_t row = 0; row < 400; ++row)
    add_contact(*network.contacts, 0, 1 + row % 40, static_cast<double>(row));
  ArrayStore store;
  const ExposureIndex index(ContactHazards(network), index_contacts(network, store));
  OutbreakSimulator simulator(network, index);
  for (const double low : {0.004, 0.02, 0.1}) {
    OutbreakQuery query = from_person_0();
    query.contagion.probability = low;
    simulator.simulate(query, 0, 5000, {});
    const std::vector<std::uint32_t> fewer = simulator.sizes();
    query.coupled_with = query.contagion;
    query.contagion.probability = 1.5 * low;
    const RunCounts sizes = simulator.simulate(query, 0, 5000, {}).sizes;
    EXPECT_NEAR(sizes.mean(), 40 * (1 - std::pow(1 - 1.5 * low, 10)), 4 * sizes.standard_error());
    for (std::size_t run = 0; run < fewer.size(); ++run) ASSERT_GE(simulator.sizes()[run], fewer[run]);
  }
}

// Person k is infected if the source is infectious at time k.
TEST(Scenario, DrawnPeriodsFollowTheirDistributions) {
  Network network = network_of(7);
  for (std::size_t person = 1; person < 7; ++person)
    add_contact(*network.contacts, 0, person, static_cast<double>(person));
  OutbreakQuery query = from_person_0();
  query.contagion.probability = 1;
  query.sources_have_periods = true;
  query.chain.first_contact.from = {0};
  const auto expect_tail = [&](Period period, const auto& tail) {
    for (const bool is_latent : {false, true}) {
      query.latent = is_latent ? period : Period();
      query.infectious = is_latent ? Period(Duration::infinite()) : period;
      const OutbreakTally tally = simulate(network, query, 40'000);
      for (std::size_t person = 1; person < 7; ++person) {
        const double beyond = tail(static_cast<double>(person));
        EXPECT_NEAR(share_infected(tally, person), is_latent ? 1 - beyond : beyond, 0.01);
      }
    }
  };
  using Shape = Period::Shape;
  expect_tail(Period(Shape::exponential, {3}, {}), [](double x) { return std::exp(-x / 3); });
  expect_tail(Period(Shape::gamma, {4}, {std::sqrt(8)}),
              [](double x) { return std::exp(-x / 2) * (1 + x / 2); });
  expect_tail(Period(Shape::gamma, {2}, {std::sqrt(8)}),
              [](double x) { return std::erfc(std::sqrt(x / 4)); });
  expect_tail(Period(Shape::lognormal, {3}, {3}), [](double x) {
    return std::erfc((std::log(x / 3) + std::log(2) / 2) / std::sqrt(2 * std::log(2))) / 2;
  });
}

}  // namespace
}  // namespace pathmill
