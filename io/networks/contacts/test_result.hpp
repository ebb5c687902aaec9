// Reads the result of a laboratory's test, in the words that laboratories and line lists use.
#pragma once

#include <cstdint>
#include <string_view>

namespace pathmill {

enum class TestResult : std::uint8_t {
  positive,   // also "detected", "confirmed", "+", "yes", 1
  negative,   // also "not detected", "not a case", "-", "no", 0
  unsettled,  // an empty cell, "pending", "inconclusive", "not done"
  unreadable,
};

TestResult parse_test_result(std::string_view text);

}  // namespace pathmill
