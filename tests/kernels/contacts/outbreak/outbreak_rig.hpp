// Small networks for the simulator's tests, and the comparison of its tallies with exact chances.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/contacts/outbreak/simulator.hpp"
#include "tests/oracles/outbreaks.hpp"

namespace pathmill {

inline OutbreakTally simulate(const Network& network, const OutbreakQuery& query, std::uint64_t runs,
                              InstructionSet instructions = best_instruction_set()) {
  ArrayStore store;
  const ContactIndex contacts = index_contacts(network, store);
  ExposureIndex index(ContactHazards(network), contacts);
  index.prepare_for(query, contacts);
  return OutbreakSimulator(network, index, instructions).simulate(query, 0, runs, {});
}

// An undirected one is always listed from its lower end, and so is never taken for a second report of
// another.
inline void add_contact(ContactTable& contacts, std::size_t source, std::size_t target, double time) {
  if (!contacts.directed && source > target) std::swap(source, target);
  contacts.source.push_back(id_at<VertexId>(source));
  contacts.target.push_back(id_at<VertexId>(target));
  contacts.time.push_back({time});
}

inline Network network_of(std::size_t people) {
  Network network;
  network.vertex_count = people;
  network.contacts.emplace();
  return network;
}

inline OutbreakQuery from_person_0() {
  OutbreakQuery query;
  query.chain.source = VertexId{0};
  return query;
}

inline double whole_below(Random& random, std::uint64_t bound) {
  return static_cast<double>(random.below(bound));
}

inline double share_infected(const OutbreakTally& tally, std::size_t person) {
  for (const InfectionCount& count : tally.people) {
    if (index_of(count.person) == person) return count.runs / static_cast<double>(tally.sizes.runs());
  }
  return 0;
}

// Holds tallies against exact chances: each alone, and all together, where a small bias adds up.
class Comparison {
 public:
  void add(const OutbreakTally& tally, const ExactOutbreak& exact) {
    const auto runs = static_cast<double>(tally.sizes.runs());
    const auto check = [&](double count, double chance) {
      const double spread = std::sqrt(std::max(0.0, runs * chance * (1 - chance)));
      EXPECT_NEAR(count, runs * chance, spread < 1e-3 ? 1e-3 : 5 * spread + 3);
    };
    IdVector<VertexId, double> counts(exact.chance_of_person.size());
    for (const InfectionCount& count : tally.people) counts[count.person] = count.runs;
    for (const VertexId person : counts.ids()) check(counts[person], exact.chance_of_person[person]);
    double mean = 0;
    double square = 0;
    for (std::size_t size = 0; size < exact.chance_of_size.size(); ++size) {
      const auto found = tally.sizes.by_value().find(static_cast<std::int64_t>(size));
      check(found == tally.sizes.by_value().end() ? 0 : found->second, exact.chance_of_size[size]);
      mean += static_cast<double>(size) * exact.chance_of_size[size];
      square += static_cast<double>(size * size) * exact.chance_of_size[size];
    }
    if (square - mean * mean < 0.02) return;
    const double error = std::sqrt((square - mean * mean) / runs);
    EXPECT_NEAR(tally.sizes.standard_error(), error, 0.15 * error);
    scores_.push_back((tally.sizes.mean() - mean) / error);
    one_percent_ += 0.01 * mean / error;
  }

  void conclude() const {
    const auto count = static_cast<double>(scores_.size());
    const double allowed = 4 * std::sqrt(count);
    EXPECT_LT(allowed, one_percent_) << "too few runs to see a bias of 1%";
    EXPECT_NEAR(std::accumulate(scores_.begin(), scores_.end(), 0.0), 0, allowed);
    EXPECT_NEAR(std::inner_product(scores_.begin(), scores_.end(), scores_.begin(), 0.0) / count, 1, 0.4);
  }

 private:
  std::vector<double> scores_;  // errors of the mean, in standard errors
  double one_percent_ = 0;
};

}  // namespace pathmill
