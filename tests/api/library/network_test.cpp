#include <gtest/gtest.h>

#include <cmath>
#include <filesystem>
#include <fstream>

#include "pathmill/pathmill.hpp"

namespace pathmill {
namespace {

Network two_ways() { return Network::from_edges({{"a", "b", 1, 9}, {"a", "c", 2, 1}, {"c", "b", 2, 1}}); }

TEST(Library, AnswersAMixedBatchInOrder) {
  Network network = two_ways();
  for (const Options& options : {Options{.threads = 1}, Options{.threads = 2}}) {
    const std::vector<Answer> answers = network.solve({{.source = "a", .target = "b", .budget = 5},
                                                       {.source = "a", .target = "b", .kind = "front"},
                                                       {.source = "a", .target = "b", .budget = 1},
                                                       {.source = "x", .target = "b"}},
                                                      options);
    ASSERT_EQ(answers.size(), 5U);
    EXPECT_EQ(answers[0].cost, 4);
    ASSERT_EQ(answers[0].path.size(), 2U);
    EXPECT_EQ(answers[0].path[0].vertex, "c");
    EXPECT_EQ(answers[0].path[1].row, 2U);
    EXPECT_EQ(answers[1].cost, 1);
    EXPECT_EQ(answers[2].query, 1U);
    EXPECT_EQ(answers[3].reason, "too_late");
    EXPECT_EQ(answers[3].least_time, 2);
    EXPECT_EQ(answers[4].status, Status::invalid);
    EXPECT_EQ(answers[4].source, "x");
    network.prepare();
  }
  EXPECT_EQ(network.solve({{.source = "a", .target = "b"}})[0].kernel, "hierarchy");
}

TEST(Library, TracesContacts) {
  const Network network = Network::from_contacts({{"ann", "bo", 1}, {"bo", "cy", 3}, {"cy", "di", 9}});
  const std::vector<Answer> answers = network.solve({{.source = "ann", .max_wait = 2, .kind = "reach"}});
  ASSERT_EQ(answers.size(), 2U);
  EXPECT_EQ(answers[1].target, "cy");
  EXPECT_EQ(answers[1].path.at(1).depart, 3);
}

TEST(Library, AnEffortLimitLeavesAQueryUndecided) {
  EXPECT_EQ(two_ways().solve({{.source = "a", .target = "b"}}, {.effort = 1})[0].status, Status::undecided);
}

TEST(Library, IdsStayTextAndANetworkMayBeEmpty) {
  const std::vector<Edge> edges{{"007", "7", 1, 1}, {"7", "1e+03", 2, 1}};
  EXPECT_THROW(Network::from_edges(edges), Error);
  const Network network = Network::from_edges(edges, true, {{"ids", "exact"}});
  EXPECT_EQ(network.vertex_count(), 3U);
  EXPECT_EQ(network.solve({{.source = "007", .target = "1e+03"}}).at(0).cost, 3);
  EXPECT_EQ(Network::from_edges({}).vertex_count(), 0U);
  EXPECT_EQ(Network::from_contacts({}).vertex_count(), 0U);
}

TEST(Library, SnapsToAVertexOrAlongAnEdge) {
  const std::string folder = testing::TempDir() + "pathmill-street";
  std::filesystem::create_directories(folder);
  std::ofstream(folder + "/link.csv") << "link_id,from_node_id,to_node_id,length\n1,1,2,1000\n2,2,1,1000\n";
  std::ofstream(folder + "/node.csv") << "node_id,x_coord,y_coord\n1,9.50,0\n2,9.51,0\n";
  const Network network = Network::load(folder);
  const Row trip{{"source_lon", 9.501}, {"source_lat", 0.001}, {"target_lon", 9.507}, {"target_lat", 0.0}};
  EXPECT_EQ(network.ask({.rows = {trip}}).answers.at(0).cost, 1000);
  EXPECT_EQ(network.ask({.rows = {trip}, .snap = "edge"}).answers.at(0).cost, 600);
  EXPECT_EQ(network.ask({.rows = {trip}, .max_snap = 100}).answers.at(0).status, Status::invalid);
  EXPECT_THROW(network.ask({.rows = {trip}, .snap = "road"}), Error);
}

TEST(Library, RefusesBadInputWithItsOwnError) {
  EXPECT_THROW(Network::from_edges({{"a", "b", -1, 1}}), Error);
  EXPECT_THROW(Network::from_edges({{"a", "b", std::nan(""), 1}}), Error);
  EXPECT_THROW(Network::from_edges({{"a", "", 1, 1}}), Error);
  EXPECT_THROW(Network::from_contacts({{"a", "b", std::nan("")}}), Error);
  EXPECT_THROW(Network::load("no such file.h5"), Error);
  EXPECT_THROW(two_ways().use_index("no such file.h5"), Error);
}

}  // namespace
}  // namespace pathmill
