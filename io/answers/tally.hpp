// Counts a run's outcomes, for its summary and its exit code.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>

#include "io/answers/answer_rows.hpp"

namespace pathmill {

// Counts of answer rows, by the codes of Status, Reason and Kernel.
struct Tally {
  struct Count {
    std::uint64_t rows = 0;
    std::uint64_t first_query = 0;
  };

  void add(const AnswerRows& rows);

  std::uint64_t row_count = 0;
  std::uint64_t unreachable_count = 0;  // of a matrix: its cells without a route
  std::map<std::pair<std::int64_t, std::int64_t>, Count> by_status_and_reason = {};
  std::map<std::int64_t, std::uint64_t> by_kernel = {};
  // The outbreaks of which some runs were still going on at the end, and the greatest share of such runs.
  std::uint64_t cut_short_count = 0;
  double most_ongoing = 0;
};

}  // namespace pathmill
