#include <gtest/gtest.h>

#include "pathmill/pathmill.hpp"

namespace pathmill {
namespace {

TEST(Library, SimulatesAnOutbreak) {
  const Network network = Network::from_contacts({{"a", "b", 1}, {"b", "c", 2}});
  const Row row{{"source", "a"}, {"kind", "outbreak"}, {"probability", 0.5}, {"runs", 40'000.0}};
  const FullAnswer answer = network.ask({{row}, {.threads = 2}}).answers.at(0);
  EXPECT_EQ(answer.status, Status::estimated);
  EXPECT_NEAR(std::get<double>(answer.columns.at("size")), 0.75, 0.02);
  ASSERT_EQ(answer.people.size(), 2U);
  EXPECT_EQ(answer.people[1].person, "c");
  EXPECT_NEAR(answer.people[1].probability, 0.25, 0.01);
  EXPECT_EQ(network.ask({{row}, {.threads = 1}}).answers.at(0).columns, answer.columns);
}

TEST(Library, ComparesScenariosOnRepeatedContacts) {
  const Network network = Network::from_contacts({{"a", "b", 2}, {"b", "c", 1}}, false,
                                                 {{"time_unit", "d"}, {"period", "7d"}, {"repeat", 2}});
  const Response response = network.ask(
      {.rows = {{{"id", "nothing"}}, {{"id", "isolation"}, {"detect", 1.0}, {"baseline", "nothing"}}},
       .keywords = {{"kind", "outbreak"},
                    {"source", "a"},
                    {"probability", 1},
                    {"depart", 0},
                    {"infectious", "10d"},
                    {"detect_after", "3d"}}});
  const FullAnswer& nothing = response.answers.at(0);
  ASSERT_EQ(nothing.incidence.size(), 9U);
  EXPECT_EQ(nothing.incidence[8].day, 8U);
  EXPECT_EQ(nothing.incidence[8].mean, 1);
  EXPECT_EQ(nothing.incidence[7].p95, 0);
  EXPECT_EQ(std::get<double>(response.answers.at(1).columns.at("difference")), -1);
}

}  // namespace
}  // namespace pathmill
