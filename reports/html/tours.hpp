// The part of the report on tours: how many stops are late, and the latest of them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/answers/answer_view.hpp"

namespace pathmill::report {

class Tours {
 public:
  void add(const AnswerView& view);
  std::string section(const TimeFrame& frame) const;  // empty without tours

 private:
  struct LateStop {
    double late_by;
    std::vector<std::string> cells;  // as HTML, before `late_by`
  };

  void keep_latest();

  std::uint64_t tour_count_ = 0;
  std::uint64_t stop_count_ = 0;
  std::uint64_t late_count_ = 0;
  std::uint64_t missed_count_ = 0;
  std::vector<LateStop> late_;
};

}  // namespace pathmill::report
