// The values of a query's fields, against a plain array.
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <random>
#include <vector>

#include "kernels/model/answer.hpp"

namespace pathmill {
namespace {

TEST(Fields, KeepTheirValuesThroughAnyOrderOfSettingAndRemoving) {
  std::mt19937 random(7);
  Fields fields;
  std::array<double, field_count> expected{};
  expected.fill(not_given);
  for (int turn = 0; turn < 4000; ++turn) {
    const std::size_t changed = random() % field_count;
    const bool is_filling_up = turn / 200 % 2 == 0;
    expected[changed] = (random() % 8 == 0) == is_filling_up ? not_given : turn;
    fields.set(id_at<Field>(changed), expected[changed]);

    std::vector<Field> given;
    for (const Field field : all_fields) {
      const double value = expected[index_of(field)];
      ASSERT_EQ(fields.number_or(field, -1), std::isnan(value) ? -1 : value);
      if (!std::isnan(value)) given.push_back(field);
    }
    std::vector<Field> visited;
    for_each_field(fields.given(), [&](Field field) { visited.push_back(field); });
    ASSERT_EQ(visited, given);
  }
}

TEST(AnswerLists, AreKeptApart) {
  AnswerLists lists;
  lists.add(List::people, {3, 0.5});
  lists.add(List::people, {4, 0.25});
  EXPECT_EQ(lists.size(List::sizes), 0U);
  ASSERT_EQ(lists.size(List::people), 2U);
  EXPECT_EQ(lists.cell(List::people, 1, 1), 0.25);
}

}  // namespace
}  // namespace pathmill
