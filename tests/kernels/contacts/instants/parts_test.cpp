#include <gtest/gtest.h>
#include <omp.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "kernels/contacts/instants/galois_field.hpp"
#include "kernels/contacts/instants/slot_set.hpp"
#include "kernels/contacts/instants/walk_search.hpp"
#include "kernels/generate/contacts.hpp"
#include "tests/oracles/chains.hpp"

namespace pathmill {
namespace {

FieldElement schoolbook_product(FieldElement a, FieldElement b) {
  FieldElement product = 0;
  for (; b != 0; b >>= 1) {
    if ((b & 1) != 0) product ^= a;
    a = a << 1 ^ (a >> 63 != 0 ? 0b11011 : 0);
  }
  return product;
}

TEST(GaloisField, BothMultipliersMatchTheSchoolbook) {
  Random random(1);
  std::vector<FieldElement> left{0, 1, ~FieldElement{0}};
  std::vector<FieldElement> right{5, 9, ~FieldElement{0}};
  while (left.size() < 2000) {
    left.push_back(random.bits());
    right.push_back(random.bits());
  }
  for (const InstructionSet instructions : {InstructionSet::portable, best_instruction_set()}) {
    auto products = left;
    multiply_each(products, right, instructions);
    for (std::size_t at = 0; at < left.size(); ++at)
      ASSERT_EQ(products[at], schoolbook_product(left[at], right[at]));
  }
}

// Rabin's test: x^(2^64) = x, and x^(2^32) - x is invertible. The sieve's error bound needs a field.
TEST(GaloisField, TheModulusIsIrreducible) {
  const auto square_often = [](FieldElement value, int times) {
    while (times-- > 0) value = schoolbook_product(value, value);
    return value;
  };
  EXPECT_EQ(square_often(2, 64), 2);
  FieldElement power = 1;
  for (int bit = 0; bit < 64; ++bit)
    power = schoolbook_product(power, square_often(square_often(2, 32) ^ 2, bit));
  EXPECT_EQ(power, 1);
}

TEST(SlotSet, FindsTheNextFreeSlotAcrossLongRuns) {
  constexpr std::size_t size = std::size_t{3} * 4096;
  Random random(2);
  SlotSet slots(size);
  std::set<std::size_t> free;
  for (std::size_t slot = 0; slot <= size; ++slot) free.insert(slot);
  for (int round = 0; round < 3000; ++round) {
    const std::size_t begin = random.below(size);
    const std::size_t end = random.chance(0.2) ? size : begin + random.below(size - begin + 1);
    ASSERT_EQ(std::min(slots.next_free(begin, end), end), std::min(*free.lower_bound(begin), end));
    for (std::size_t slot = begin; slot < std::min(size, begin + 40); ++slot) {
      slots.take(slot);
      free.erase(slot);
    }
  }
}

using AdjacencyLine = std::tuple<VertexId, double, RowId, VertexId>;

std::vector<AdjacencyLine> lines_of(const TemporalAdjacency& adjacency) {
  std::vector<AdjacencyLine> lines;
  for (std::size_t person = 0; person + 1 < adjacency.first.size(); ++person) {
    for (std::size_t slot = adjacency.first[person]; slot < adjacency.first[person + 1]; ++slot)
      lines.emplace_back(id_at<VertexId>(person), adjacency.time[slot].value, adjacency.neighbour[slot].row,
                         adjacency.neighbour[slot].other);
  }
  return lines;
}

TEST(ContactIndex, SortsByPersonTimeAndRowOnAnyNumberOfThreads) {
  for (const bool is_directed : {false, true}) {
    Network network = generate_contacts({is_directed ? 2048U : 700U, 70'000, 3, is_directed}, 3);
    ContactTable& contacts = *network.contacts;
    contacts.target[RowId{5}] = contacts.source[RowId{5}];
    for (Instant& time : contacts.time) time.value = (time.value - 130'000) / 7;
    if (is_directed) contacts.time[RowId{9}] = {1e15};  // which leaves the others of its block in one bin
    std::vector<AdjacencyLine> expected;
    for (const RowId row : contacts.time.ids()) {
      if (row == RowId{5}) continue;
      expected.emplace_back(contacts.target[row], contacts.time[row].value, row, contacts.source[row]);
      if (!is_directed)
        expected.emplace_back(contacts.source[row], contacts.time[row].value, row, contacts.target[row]);
    }
    std::sort(expected.begin(), expected.end());
    for (const int threads : {1, 3}) {
      omp_set_num_threads(threads);
      ArrayStore store;
      const ContactIndex index = index_contacts(network, store);
      EXPECT_TRUE(lines_of(index.incoming) == expected);
      EXPECT_EQ(index_contacts(network, store).outgoing.time.data(), index.outgoing.time.data());
    }
  }
}

TEST(WalkSearch, FindsTheShortestWalkWithoutUTurns) {
  for (std::uint64_t seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    const Network network = oracle::random_contact_network(random);
    ArrayStore store;
    const ContactIndex index = index_contacts(network, store);
    WalkSearch search(network, index);
    Fields limits;
    limits.set(Field::max_wait, 1.5);
    for (const VertexId target : IdRange<VertexId>(VertexId{1}, id_at<VertexId>(network.vertex_count))) {
      HopBounds bounds(endless_hops);
      Allowance allowance;
      search.find_shortest({VertexId{0}, target, {0}, {1.5}, {}, {}, endless_hops}, bounds, allowance);
      ASSERT_EQ(bounds.is_settled() ? 0 : bounds.lower(),
                oracle::fewest_walk_hops(network, VertexId{0}, target, limits))
          << "seed " << seed;
    }
  }
}

TEST(GenerateContacts, FollowsItsShapeAndItsSeed) {
  for (const std::size_t people : {2U, 3U, 41U}) {
    const ContactShape shape{people, 20'000, 2, false};
    omp_set_num_threads(1);
    const ContactTable contacts = *generate_contacts(shape, 1).contacts;
    ASSERT_EQ(contacts.size(), 20'000);
    for (const RowId row : contacts.time.ids()) {
      ASSERT_NE(contacts.source[row], contacts.target[row]);
      ASSERT_LT(index_of(std::max(contacts.source[row], contacts.target[row])), people);
      ASSERT_LT(contacts.time[row].value, 2 * 86'400);
    }
    omp_set_num_threads(3);
    EXPECT_TRUE(generate_contacts(shape, 1).contacts->time == contacts.time);
    EXPECT_FALSE(generate_contacts(shape, 2).contacts->time == contacts.time);
  }
  EXPECT_THROW(generate_contacts({1, 10, 1, false}, 1), std::invalid_argument);
}

}  // namespace
}  // namespace pathmill
