// The first lines of the page: whatever would make the reader act, the gravest first, or that nothing would.
#pragma once

#include "reports/html/comparison.hpp"
#include "reports/html/report.hpp"

namespace pathmill::report {

class Verdict {
 public:
  void add(const AnswerView& view);

  // `comparison` may be null.
  std::string html(const Digest& digest, const Comparison* comparison, const AnswerReader& answers,
                   Advice advice) const;

 private:
  std::uint64_t road_rows_ = 0;
  std::uint64_t routeless_rows_ = 0;
  std::uint64_t far_snaps_ = 0;
  Greatest<RowName> farthest_snaps_{3};
};

}  // namespace pathmill::report
