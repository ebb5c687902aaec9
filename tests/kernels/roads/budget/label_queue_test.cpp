#include "kernels/roads/budget/label_queue.hpp"

#include <gtest/gtest.h>

#include <set>
#include <utility>

#include "kernels/model/support/random.hpp"

namespace pathmill {
namespace {

// Keys fall on both sides of the range and below those already taken, and each round leaves labels behind.
TEST(LabelQueue, YieldsTheUsefulLabelsInOrder) {
  const auto is_useful = [](const QueuedLabel& label) { return label.arc != 0; };
  Random random(1);
  const auto draw = [&](std::uint64_t count) { return static_cast<double>(random.below(count)); };
  LabelQueue queue;
  for (int round = 0; round < 200; ++round) {
    queue.reset(draw(500), draw(1000));
    std::multiset<std::pair<double, double>> expected;
    for (int step = 0; step < 300; ++step) {
      for (auto pushes = random.below(3); pushes > 0; --pushes) {
        const QueuedLabel label{draw(1000), {draw(3)}, 0, static_cast<std::uint32_t>(random.below(4))};
        queue.push(label);
        if (is_useful(label)) expected.emplace(label.key, label.time.value);
      }
      if (!expected.empty()) {
        ASSERT_LE(queue.least_key_or(2000), expected.begin()->first);
      }
      if (step % 2 == round % 3) continue;
      const QueuedLabel* least = queue.least(is_useful);
      for (; least != nullptr && !is_useful(*least); least = queue.least(is_useful)) queue.pop();
      ASSERT_EQ(least == nullptr, expected.empty());
      if (least == nullptr) continue;
      ASSERT_EQ(std::pair(least->key, least->time.value), *expected.begin());
      expected.erase(expected.begin());
      queue.pop();
    }
  }
}

}  // namespace
}  // namespace pathmill
