#include "jobs/catalogue.hpp"

#include <gtest/gtest.h>

#include <map>
#include <string>

#include "jobs/batch.hpp"

namespace pathmill {
namespace {

using enum Field;
using RowCells = std::map<Field, double>;

Network network_with(bool has_edges, bool has_contacts) {
  Network network;
  network.vertex_count = 2;
  if (has_edges) network.edges = EdgeTable{{VertexId{0}}, {VertexId{1}}, {Cost{1}}, {Duration{1}}, {}, {}};
  if (has_contacts) network.contacts = ContactTable{{VertexId{0}}, {VertexId{1}}, {Instant{1}}};
  return network;
}

struct Row {
  RowCells cells{};
  RowCells defaults{};
  std::optional<Kind> kind{};
  bool has_target = true;
};

FiledQuery filed(const Network& network, const Row& row) {
  QueryTable table;
  table.row_count = 1;
  table.source = {VertexId{0}};
  if (row.has_target) table.target = {VertexId{1}};
  table.kind = {row.kind};
  for (const auto& [field, value] : row.cells) table.fields[index_of(field)] = {value};
  QueryDefaults defaults;
  for (const auto& [field, value] : row.defaults) defaults.fields.set(field, value);
  return file_query(network, table, defaults, QueryId{0});
}

// The kind of a valid row, or the defect of an invalid one.
std::string verdict(const Network& network, const Row& row) {
  const Query query = filed(network, row).query;
  return std::string(query.defect == Reason::none ? name_of(query.kind) : name_of(query.defect));
}

class CatalogueTest : public testing::Test {
 protected:
  Network roads = network_with(true, false);
  Network contacts = network_with(false, true);
  Network both = network_with(true, true);
};

TEST_F(CatalogueTest, TheFilledCellsDecideTheKind) {
  EXPECT_EQ(verdict(roads, {}), "shortest");
  EXPECT_EQ(verdict(roads, {{{budget, 5}}}), "budget");
  EXPECT_EQ(verdict(roads, {{{slack, 0}, {epsilon, 0.1}}}), "budget");
  EXPECT_EQ(verdict(roads, {{{max_hops, 5}}}), "budget");
  EXPECT_EQ(verdict(roads, {{{depart, 5}}}), "fastest");
  EXPECT_EQ(verdict(roads, {{{arrive_by, 5}}}), "latest");
  for (const Field limit : {budget, slack, arrive_by})
    EXPECT_EQ(verdict(roads, {{{depart, 5}, {limit, 9}}}), "window");
  EXPECT_EQ(verdict(contacts, {}), "restless");
  EXPECT_EQ(verdict(contacts, {{{depart, 1}, {arrive_by, 2}}}), "restless");
  EXPECT_EQ(verdict(contacts, {.has_target = false}), "reach");
  EXPECT_EQ(verdict(both, {}), "shortest");
  EXPECT_EQ(verdict(both, {{{max_wait, 5}}}), "restless");
}

TEST_F(CatalogueTest, FastestGoesToOneOfThreeFamilies) {
  EXPECT_EQ(filed(both, {.kind = Kind::fastest}).family, Family::routes);
  EXPECT_EQ(filed(both, {.cells = {{depart, 1}}, .kind = Kind::fastest}).family, Family::timed);
  EXPECT_EQ(filed(both, {.cells = {{max_wait, 1}}, .kind = Kind::fastest}).family, Family::contacts);
  EXPECT_EQ(filed(contacts, {.kind = Kind::fastest}).family, Family::contacts);
}

TEST_F(CatalogueTest, NoConstraintIsDroppedSilently) {
  EXPECT_EQ(verdict(roads, {.cells = {{max_hops, 5}}, .kind = Kind::shortest}), "unused_value");
  EXPECT_EQ(verdict(roads, {{{arrive_by, 5}, {budget, 5}}}), "unused_value");
  EXPECT_EQ(verdict(roads, {{{depart, 0}, {budget, 5}, {epsilon, 0.1}}}), "unused_value");
  EXPECT_EQ(verdict(roads, {.cells = {{budget, 5}}, .kind = Kind::shortest}), "unused_value");
  EXPECT_EQ(verdict(contacts, {{{budget, 5}}}), "unused_value");
  EXPECT_EQ(verdict(contacts, {.kind = Kind::reach}), "unused_value");
  EXPECT_EQ(verdict(roads, {{{max_wait, 5}}}), "no_contacts");
  EXPECT_EQ(verdict(contacts, {.kind = Kind::shortest}), "no_edges");
}

TEST_F(CatalogueTest, AKindNeedsItsValues) {
  EXPECT_EQ(verdict(roads, {.kind = Kind::budget}), "missing_value");
  EXPECT_EQ(verdict(roads, {.cells = {{depart, 1}}, .kind = Kind::window}), "missing_value");
  EXPECT_EQ(verdict(roads, {.has_target = false}), "missing_value");
  EXPECT_EQ(verdict(roads, {{{budget, -1}}}), "bad_value");
  EXPECT_EQ(verdict(roads, {{{depart, Instant::never().value}}}), "bad_value");
  EXPECT_EQ(verdict(contacts, {{{max_hops, 1.5}}}), "bad_value");
  EXPECT_EQ(verdict(contacts, {{{max_wait, Duration::infinite().value}}}), "restless");
}

TEST_F(CatalogueTest, ADefaultReachesOnlyTheRowsThatCanUseIt) {
  EXPECT_EQ(verdict(roads, {.defaults = {{slack, 0.2}}}), "budget");
  EXPECT_EQ(verdict(roads, {{{arrive_by, 5}}, {{depart, 0}}}), "window");
  EXPECT_EQ(verdict(roads, {.defaults = {{epsilon, 0.1}, {max_wait, 3}}}), "shortest");
  EXPECT_EQ(verdict(roads, {.defaults = {{max_hops, 3}}}), "budget");
  EXPECT_EQ(verdict(roads, {.defaults = {{arrive_by, 3}}}), "latest");
  EXPECT_EQ(verdict(roads, {{{arrive_by, 5}}, {{slack, 0.2}}}), "unused_value");
  EXPECT_EQ(verdict(contacts, {.defaults = {{slack, 0.2}}}), "restless");
  EXPECT_EQ(verdict(both, {{{budget, 5}}, {{max_wait, 2}}}), "budget");
  EXPECT_EQ(filed(roads, {{{budget, 5}}, {{budget, 9}}}).query.fields.number(budget), 5);
  EXPECT_FALSE(filed(roads, {.defaults = {{slack, 0.2}}, .kind = Kind::shortest}).query.fields.has(slack));
}

TEST_F(CatalogueTest, ADefaultKernelReachesOnlyTheKindsThatItAnswers) {
  QueryTable table;
  table.row_count = 2;
  table.source = {VertexId{0}, VertexId{0}};
  table.target = {VertexId{1}, VertexId{1}};
  table.kind = {Kind::shortest, Kind::restless};
  const QueryDefaults sieve{{}, {}, Kernel::sieve};
  const Batch mixed(both, table, sieve, {});
  EXPECT_EQ(mixed.invalid_count(), 0U);
  EXPECT_EQ(mixed[QueryId{0}].query.forced_kernel, Kernel::none);
  EXPECT_EQ(mixed[QueryId{1}].query.forced_kernel, Kernel::sieve);
  table.kind = {};
  EXPECT_EQ(Batch(both, table, sieve, {})[QueryId{0}].query.defect, Reason::kernel_unfit);
}

TEST_F(CatalogueTest, ALargeTableOfLikeRowsHidesNoOddOne) {
  constexpr std::size_t count = 3 * Batch::block_rows;
  constexpr QueryId odd{2 * Batch::block_rows + 7};
  QueryTable plain;
  plain.row_count = count;
  plain.source.assign(count, VertexId{0});
  plain.target.assign(count, VertexId{1});
  plain.fields[index_of(budget)].assign(count, 5);
  plain.defect.assign(count, Reason::none);
  const auto invalid_count_after = [&](const std::function<void(QueryTable&)>& change) {
    QueryTable table = plain;
    change(table);
    classify_rows(roads, {}, table);
    for (const QueryId row : {QueryId{0}, odd, next_id(odd)})
      EXPECT_TRUE(table.question[row] == classify(roads, table, {}, row));
    const QueryDefaults none;
    const Batch batch(roads, table, none, {.has_index = true});
    EXPECT_EQ(batch.has_timed_queries(), !table.fields[index_of(depart)].empty());
    return batch.invalid_count();
  };
  EXPECT_EQ(invalid_count_after([](QueryTable& /*table*/) {}), 0U);
  EXPECT_EQ(invalid_count_after([&](QueryTable& table) { table.fields[index_of(budget)][odd] = -1; }), 1U);
  EXPECT_EQ(invalid_count_after([&](QueryTable& table) { table.target[odd] = no_id<VertexId>; }), 1U);
  EXPECT_EQ(invalid_count_after([&](QueryTable& table) { table.defect[odd] = Reason::bad_value; }), 1U);
  EXPECT_EQ(invalid_count_after([&](QueryTable& table) {
              table.fields[index_of(depart)].assign(count, not_given);
              table.fields[index_of(depart)][odd] = 3;
            }),
            0U);
}

}  // namespace
}  // namespace pathmill
