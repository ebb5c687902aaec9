#include <gtest/gtest.h>

#include <variant>

#include "pathmill/pathmill.hpp"

namespace pathmill {
namespace {

TEST(Library, DrivesATourWithABreak) {
  const Network network = Network::from_edges({{"a", "b", 1, 200}, {"b", "c", 1, 200}});
  const Response response = network.tour({.rows = {{{"tour", "van"}, {"vertex", "a"}},
                                                   {{"tour", "van"}, {"vertex", "b"}, {"service", 10.0}},
                                                   {{"tour", "van"}, {"vertex", "c"}, {"arrive_by", 420.0}}},
                                          .keywords = {{"depart", 0}, {"max_driving", 270}, {"break", 45}}});
  const FullAnswer& last = response.answers.at(2);
  EXPECT_EQ(std::get<double>(last.columns.at("elapsed")), 445);
  EXPECT_EQ(std::get<double>(last.columns.at("late_by")), 25);
  ASSERT_EQ(last.pauses.size(), 1U);
  EXPECT_EQ(last.pauses[0].vertex, "b");
  EXPECT_TRUE(last.pauses[0].is_break);
}

}  // namespace
}  // namespace pathmill
