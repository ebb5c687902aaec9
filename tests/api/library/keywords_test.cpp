// What the library shares with the command: options, matrices, refusals, progress and cancelling.
#include <gtest/gtest.h>

#include <cmath>
#include <filesystem>
#include <functional>
#include <stop_token>
#include <string>
#include <vector>

#include "pathmill/pathmill.hpp"

namespace pathmill {
namespace {

using Rows = std::vector<Row>;

Network toll_roads(Keywords keywords = {}) {
  keywords.insert(keywords.end(), {{"edges", true}, {"cost", "fuel + toll"}, {"time_unit", "min"}});
  return Network::read(
      Rows{{{"id", "ab"}, {"source", "a"}, {"target", "b"}, {"fuel", 1.0}, {"toll", 0.0}, {"time", "30min"}},
           {{"id", "bc"}, {"source", "b"}, {"target", "c"}, {"fuel", 1.0}, {"toll", 0.0}, {"time", "30min"}},
           {{"id", "ac"}, {"source", "a"}, {"target", "c"}, {"fuel", 2.0}, {"toll", 5.0}, {"time", "20min"}}},
      keywords);
}

Rows a_to_c() { return {{{"source", "a"}, {"target", "c"}}}; }

std::string refusal_of(const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    return error.what();
  }
  return "nothing was refused";
}

#define EXPECT_REFUSED(call, words) \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, words, refusal_of([&] { call; }))

TEST(Keywords, AreTheOptionsOfImport) {
  EXPECT_EQ(toll_roads().ask({.rows = a_to_c()}).answers.at(0).cost, 2);
  const Network closed = toll_roads({{"update", Rows{{{"id", "bc"}, {"closed", 1.0}}}}});
  EXPECT_EQ(closed.ask({.rows = a_to_c()}).answers.at(0).cost, 7);
  EXPECT_EQ(toll_roads({{"undirected", true}}).solve({{.source = "c", .target = "a"}}).at(0).cost, 2);
  EXPECT_EQ(toll_roads({{"undirected", false}}).solve({{.source = "c", .target = "a"}}).at(0).status,
            Status::none);
}

TEST(Keywords, FillTheQueriesEmptyCells) {
  const Network network = toll_roads();
  const auto cost_with = [&](const Keywords& keywords) {
    return network.ask({.rows = a_to_c(), .keywords = keywords}).answers.at(0).cost;
  };
  EXPECT_EQ(cost_with({{"budget", "0.5h"}}), 7);
  EXPECT_EQ(cost_with({{"max_hops", 1}}), 7);
  EXPECT_EQ(cost_with({{"max_time", 59.5}, {"max_toll", 5}}), 7);
  EXPECT_TRUE(std::isnan(cost_with({{"avoid", "toll > 0"}, {"avoid", "id = ab"}})));
}

TEST(Keywords, GetTheCommandsRefusals) {
  const Network network = toll_roads();
  EXPECT_REFUSED(network.ask({.rows = a_to_c(), .keywords = {{"budjet", 5}}}), "no keyword 'budjet'");
  EXPECT_REFUSED(network.ask({.rows = a_to_c(), .keywords = {{"budget", true}}}), "takes a value");
  EXPECT_REFUSED(network.ask({.rows = a_to_c(), .keywords = {{"kind", "shortest"}, {"budget", 5}}}),
                 "`budget` reaches no row");
  const Rows misspelt{{{"source", "a"}, {"target", "c"}, {"budjet", 5.0}}};
  EXPECT_REFUSED(network.ask({.rows = misspelt}), "`ignore` 'budjet'");
  EXPECT_EQ(network.ask({.rows = misspelt, .keywords = {{"ignore", "budjet"}}}).answers.at(0).cost, 2);

  const Network meetings = Network::read(
      Rows{{{"source", "a"}, {"target", "c"}, {"time", "2026-03-01 09:00"}}}, {{"contacts", true}});
  EXPECT_REFUSED(meetings.solve({{.source = "a", .target = "c", .max_wait = 72}}), "has no unit");
  EXPECT_EQ(meetings.ask({.rows = a_to_c(), .keywords = {{"arrive_by", "2026-03-01"}}}).answers.at(0).hops,
            1U);
  EXPECT_EQ(meetings.ask({.keywords = {{"everyone", "source"}}}).answers.size(), 2U);
}

TEST(Keywords, ShapeAMatrixAndItsPairs) {
  const Network network = toll_roads();
  const Rows origins{{{"id", "a"}}, {{"id", "c"}}};
  const Rows destinations{{{"id", "b"}}, {{"id", "c"}}};
  const CostMatrix fastest = network.matrix(origins, destinations, {{"sum", "toll"}});
  EXPECT_EQ(fastest.at("time", 0, 1), 20);
  EXPECT_EQ(fastest.at("sum_toll", 0, 1), 5);
  EXPECT_TRUE(std::isnan(fastest.at("cost", 1, 0)));
  EXPECT_EQ(network.matrix(origins, destinations, {{"minimise", "cost"}}).at("time", 0, 1), 60);
  EXPECT_EQ(network.pairs(origins, destinations, {{"within", "25min"}}),
            (Rows{{{"origin", "a"}, {"destination", "c"}, {"cost", 7.0}, {"time", 20.0}},
                  {{"origin", "c"}, {"destination", "c"}, {"cost", 0.0}, {"time", 0.0}}}));
}

TEST(Keywords, LoadTripsOntoTheEdges) {
  const Rows zones{{{"id", "a"}}, {{"id", "c"}}};
  const Rows demand{{{"origin", "a"}, {"destination", "c"}, {"weight", 2.5}}};
  const auto flows_with = [&](const Keywords& keywords) {
    std::vector<double> flows;
    for (const Row& edge : toll_roads().flows(demand, zones, zones, keywords))
      flows.push_back(std::get<double>(edge.at("flow")));
    return flows;
  };
  EXPECT_EQ(flows_with({}), (std::vector<double>{0, 0, 2.5}));
  EXPECT_EQ(flows_with({{"avoid", "toll > 0"}}), (std::vector<double>{2.5, 2.5, 0}));
}

TEST(Keywords, LimitTheChainsOfATrace) {
  const Network network = Network::from_contacts({{"ann", "bo", 1}, {"bo", "cy", 3}, {"cy", "di", 9}}, true);
  const Rows cases{{{"id", "ann"}}, {{"id", "cy"}}, {{"id", "di"}}};
  EXPECT_EQ(network.trace(cases).at("links").size(), 3U);
  const auto tables = network.trace(cases, {{"max_wait", 2}});
  ASSERT_EQ(tables.at("links").size(), 2U);
  EXPECT_EQ(tables.at("links")[0].at("target"), Cell("cy"));
  EXPECT_EQ(tables.at("links")[0].at("arrive"), Cell(3.0));
  EXPECT_EQ(tables.at("origins").at(0).at("cases"), Cell("1"));
}

TEST(Keywords, AnEquilibriumTakesClassesAndReportsItsGaps) {
  const auto road = [](double time, double capacity) {
    return Row{{"source", "a"}, {"target", "b"}, {"time", time}, {"capacity", capacity}};
  };
  const auto trips = [](double weight) {
    return Rows{{{"origin", "a"}, {"destination", "b"}, {"weight", weight}}};
  };
  std::vector<double> heard;
  const TrafficEquilibrium found =
      Network::read(Rows{road(10, 10), road(20, 60)}, {{"edges", true}})
          .assign({{trips(20)},
                   {.trips = trips(4), .name = "lorries", .car_units = 2.5, .avoid = "capacity < 20"}},
                  {{"b", 1}, {"power", 1}, {"skims", true}},
                  {.iteration = [&](std::uint64_t /*number*/, double gap) { heard.push_back(gap); }});
  EXPECT_TRUE(found.has_converged);
  EXPECT_EQ(found.gaps, heard);
  EXPECT_EQ(found.flows.at(0).at("flow"), Cell(15.0));
  EXPECT_EQ(found.flows.at(1).at("trips_1"), Cell(5.0));
  EXPECT_EQ(found.zones, (std::vector<Id>{"a", "b"}));
  EXPECT_NEAR(found.skims.at("time_lorries", 0, 1), 25, 1e-6);
}

TEST(Keywords, AnIncubationRanksTheSourcesOfATrace) {
  const Network network = Network::from_contacts({{"ann", "bo", 3}, {"cy", "bo", 9}}, true);
  const Rows cases{{{"id", "ann"}, {"onset", 2.0}}, {{"id", "bo"}, {"onset", 5.0}}};
  const auto tables = network.trace(
      cases, {{"incubation", "1,3"}, {"probability", 0.5}, {"importation", 1e-9}, {"draws", 100}});
  const auto& rows = tables.at("infectors");
  ASSERT_EQ(rows.size(), 2U);
  EXPECT_EQ(rows[0].at("origin"), Cell("outside"));
  EXPECT_EQ(rows[1].at("source"), Cell("ann"));
  EXPECT_EQ(rows[1].at("probability"), Cell(1.0));
}

TEST(Keywords, ANetworkAndItsIndexCanBeSaved) {
  const std::filesystem::path folder = std::filesystem::path(testing::TempDir()) / "pathmill-saved";
  std::filesystem::create_directories(folder);
  Network network = toll_roads();
  network.save(folder / "n.h5");
  network.save_index(folder / "n.index");
  Network again = Network::load(folder / "n.h5");
  again.use_index(folder / "n.index");
  EXPECT_EQ(again.solve({{.source = "a", .target = "c"}}).at(0).kernel, "hierarchy");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "vertices: 3", again.describe());
  std::filesystem::remove_all(folder);
}

TEST(Monitors, HearOfWarningsAndProgressAndCanCancel) {
  const Network network = toll_roads();
  std::vector<std::string> warnings;
  std::uint64_t rows_done = 0;
  network.ask({.rows = Rows(3, a_to_c().front()),
               .keywords = {{"epsilon", 0.1}},
               .monitor = {[&](std::uint64_t done, std::uint64_t /*total*/) { rows_done = done; },
                           [&](const std::string& line) { warnings.push_back(line); }}});
  EXPECT_EQ(warnings, std::vector<std::string>{"`epsilon` has no effect, since no row's kind uses it"});
  EXPECT_EQ(rows_done, 3U);

  std::stop_source source;
  Request request{.rows = a_to_c(), .keywords = {{"epsilon", 0.1}}};
  request.monitor = {.warn = [&](const std::string& /*line*/) { source.request_stop(); },
                     .stop = source.get_token()};
  EXPECT_THROW(network.ask(request), Cancelled);
  request.monitor = {.warn = [](const std::string& line) { throw std::domain_error(line); }};
  EXPECT_THROW(network.ask(request), std::domain_error);
}

}  // namespace
}  // namespace pathmill
