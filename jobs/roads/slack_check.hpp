// Verifies that a route keeps to its `slack`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "jobs/worker.hpp"

namespace pathmill {

// A slack counts from the fastest route, which no path shows. So this one check needs searches: it asks each
// row that has a slack again, as `fastest`.
class SlackCheck {
 public:
  // The batch need not be prepared. Its network must outlive the check.
  explicit SlackCheck(const Batch& batch);

  // What is wrong with the answer's time, or nothing. It is quickest by rising query.
  std::string check(const Query& query, const Answer& answer);

 private:
  void solve_block(std::size_t block);

  QueryTable table_;
  ArrayStore store_;
  Batch fastest_;
  Worker worker_;
  std::optional<std::size_t> block_;
  std::vector<Answer> answers_;  // of that block
};

}  // namespace pathmill
